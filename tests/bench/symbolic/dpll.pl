% A DPLL satisfiability solver, on pigeonhole formulas.
work(Answers) :-
    findall(A, ( element(P-H, [5-4, 5-5, 6-5]), pigeonhole(P, H, F), answer(F, A) ), Answers).

answer(Formula, Answer) :-
    (   dpll(Formula, Model)
    ->  \+ ( element(Clause, Formula), \+ satisfied(Clause, Model) ),
        findall(V, element(pos(V), Model), True), msort(True, Sorted),
        Answer = sat(Sorted)
    ;   Answer = unsat
    ).

satisfied(Clause, Model) :- element(Literal, Clause), element(Literal, Model), !.

pigeonhole(Pigeons, Holes, Formula) :- findall(C, constraint(Pigeons, Holes, C), Formula).

constraint(Pigeons, Holes, Clause) :-
    between(1, Pigeons, P), findall(pos(at(P, H)), between(1, Holes, H), Clause).
constraint(Pigeons, Holes, [neg(at(P, H)), neg(at(Q, H))]) :-
    between(1, Holes, H), between(1, Pigeons, P), between(1, Pigeons, Q), P < Q.

dpll([], []) :- !.
dpll(Formula, [Literal|Model]) :-
    pick(Formula, Literal), opposite(Literal, False),
    assign(Formula, Literal, False, Rest),
    dpll(Rest, Model).

pick(Formula, Unit) :- element([Unit], Formula), !.
pick([[First|_]|_], Literal) :- ( Literal = First ; opposite(First, Literal) ).

opposite(pos(V), neg(V)).
opposite(neg(V), pos(V)).

% Fails when a clause becomes empty.
assign([], _, _, []).
assign([Clause|Clauses], True, False, Rest) :-
    (   element(True, Clause)
    ->  Rest = Rest1
    ;   take(False, Clause, Shorter)
    ->  Shorter \== [], Rest = [Shorter|Rest1]
    ;   Rest = [Clause|Rest1]
    ),
    assign(Clauses, True, False, Rest1).

take(X, [X|Xs], Xs).
take(X, [Y|Ys], [Y|Zs]) :- take(X, Ys, Zs).

element(X, [X|_]).
element(X, [_|Xs]) :- element(X, Xs).
