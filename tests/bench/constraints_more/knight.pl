% The first closed tour of a knight on a board of 8 by 8, by circuit/1.
:- use_module(library(clpfd)).

work(Next) :-
    length(Next, 64), foldl(moves, Next, 0, _), circuit(Next), once(labeling([ff], Next)).

moves(To, Square, Following) :-
    Following is Square + 1,
    findall(N, move(Square, N), [First|Others]),
    foldl(or, Others, First, Domain), To in Domain.

move(Square, N) :-
    member(DX/DY, [1/2, 2/1, -1/2, -2/1, 1/ -2, 2/ -1, -1/ -2, -2/ -1]),
    X is Square mod 8 + DX, Y is Square // 8 + DY,
    between(0, 7, X), between(0, 7, Y), N is Y * 8 + X + 1.

or(N, Domain, Domain \/ N).
