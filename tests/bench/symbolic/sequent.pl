% A propositional sequent prover that returns proof trees.
work(Verdicts) :- findall(V, ( conjecture(F), verdict(F, V) ), Verdicts).

conjecture(imp(imp(imp(p, q), p), p)).
conjecture(iff(and(p, or(q, r)), or(and(p, q), and(p, r)))).
conjecture(iff(neg(and(p, q)), and(neg(p), neg(q)))).
conjecture(iff(F, G)) :- chain([a,b,c,d,e,f,g], F), chain([g,e,c,a,f,d,b], G).
conjecture(imp(F, G)) :- chain([a,b,c,d,e], F), chain([e,d,c,b], G).

chain([P], P) :- !.
chain([P|Ps], iff(P, F)) :- chain(Ps, F).

verdict(F, proved(Size)) :- prove([], [F], Proof), !, proof_size(Proof, Size).
verdict(_, refuted).

% The rules are invertible, so the first that applies is enough.
prove(Left, Right, axiom(F)) :- element(F, Left), element(F, Right), !.
prove(Left, Right, left(F, Proofs)) :-
    take(F, Left, Rest), left_rule(F, Premises), !,
    prove_all(Premises, Rest, Right, Proofs).
prove(Left, Right, right(F, Proofs)) :-
    take(F, Right, Rest), right_rule(F, Premises), !,
    prove_all(Premises, Left, Rest, Proofs).

prove_all([], _, _, []).
prove_all([Ls-Rs|Premises], Left, Right, [Proof|Proofs]) :-
    join(Ls, Left, Left1), join(Rs, Right, Right1),
    prove(Left1, Right1, Proof),
    prove_all(Premises, Left, Right, Proofs).

left_rule(neg(A), [[]-[A]]).
left_rule(and(A, B), [[A,B]-[]]).
left_rule(or(A, B), [[A]-[], [B]-[]]).
left_rule(imp(A, B), [[]-[A], [B]-[]]).
left_rule(iff(A, B), [[A,B]-[], []-[A,B]]).

right_rule(neg(A), [[A]-[]]).
right_rule(and(A, B), [[]-[A], []-[B]]).
right_rule(or(A, B), [[]-[A,B]]).
right_rule(imp(A, B), [[A]-[B]]).
right_rule(iff(A, B), [[A]-[B], [B]-[A]]).

proof_size(axiom(_), 1) :- !.
proof_size(Proof, Size) :- arg(2, Proof, Proofs), add_sizes(Proofs, 1, Size).

add_sizes([], N, N).
add_sizes([P|Ps], N0, N) :- proof_size(P, Size), N1 is N0 + Size, add_sizes(Ps, N1, N).

take(X, [X|Xs], Xs).
take(X, [Y|Ys], [Y|Zs]) :- take(X, Ys, Zs).

element(X, [X|_]).
element(X, [_|Xs]) :- element(X, Xs).

join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).
