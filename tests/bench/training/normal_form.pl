% Symbolic rewriting: puts a formula into conjunctive normal form, and lists its clauses.
work(Count) :-
    parity([a,b,c,d], Formula),
    arrows(Formula, Plain),
    inward(Plain, Literals),
    spread(Literals, Normal),
    clauses(Normal, Clauses, []),
    length(Clauses, Count).

parity([X], X) :- !.
parity([X|Xs], iff(X, F)) :- parity(Xs, F).

arrows(iff(A, B), F) :- !, arrows(and(implies(A, B), implies(B, A)), F).
arrows(implies(A, B), or(no(C), D)) :- !, arrows(A, C), arrows(B, D).
arrows(and(A, B), and(C, D)) :- !, arrows(A, C), arrows(B, D).
arrows(X, X).

inward(no(A), F) :- !, negate(A, F).
inward(and(A, B), and(C, D)) :- !, inward(A, C), inward(B, D).
inward(or(A, B), or(C, D)) :- !, inward(A, C), inward(B, D).
inward(X, X).

negate(no(A), F) :- inward(A, F).
negate(and(A, B), or(C, D)) :- negate(A, C), negate(B, D).
negate(or(A, B), and(C, D)) :- negate(A, C), negate(B, D).
negate(X, no(X)) :- atom(X).

spread(and(A, B), and(C, D)) :- !, spread(A, C), spread(B, D).
spread(or(A, B), F) :- !, spread(A, C), spread(B, D), distribute(C, D, F).
spread(X, X).

distribute(and(A, B), C, and(D, E)) :- !, distribute(A, C, D), distribute(B, C, E).
distribute(A, and(B, C), and(D, E)) :- !, distribute(A, B, D), distribute(A, C, E).
distribute(A, B, or(A, B)).

clauses(and(A, B), Cs0, Cs) :- !, clauses(A, Cs0, Cs1), clauses(B, Cs1, Cs).
clauses(F, [Clause|Cs], Cs) :- literals(F, [], Clause), !.
clauses(_, Cs, Cs).

% Fails for a clause that is always true.
literals(or(A, B), Ls0, Ls) :- !, literals(A, Ls0, Ls1), literals(B, Ls1, Ls).
literals(L, Ls, Ls) :- among(L, Ls), !.
literals(L, Ls, [L|Ls]) :- negate(L, Opposite), \+ among(Opposite, Ls).

among(X, [Y|Ys]) :- ( X == Y -> true ; among(X, Ys) ).
