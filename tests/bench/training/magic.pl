% Generate and test: magic squares, and graceful labellings of a path.
work(r(Squares, Paths)) :-
    findall(S, square(S), Squares),
    findall(P, graceful([1,2,3,4,5,6], P), All),
    length(All, Paths).

square([A,B,C,D,E,F,G,H,I]) :-
    line([A,B,C], [1,2,3,4,5,6,7,8,9], Rest),
    line([D,E,F], Rest, Last),
    arrange(Last, [G,H,I]),
    fifteen(A, D, G), fifteen(B, E, H), fifteen(A, E, I), fifteen(C, E, G).

line([X,Y,Z], Pool0, Pool) :-
    pick(X, Pool0, Pool1), pick(Y, Pool1, Pool2), pick(Z, Pool2, Pool),
    fifteen(X, Y, Z).

fifteen(X, Y, Z) :- X + Y + Z =:= 15.

pick(X, [X|Xs], Xs).
pick(X, [Y|Xs], [Y|Ys]) :- pick(X, Xs, Ys).

arrange([], []).
arrange(Pool, [X|Xs]) :- pick(X, Pool, Rest), arrange(Rest, Xs).

graceful(Labels, Path) :- arrange(Labels, Path), gaps(Path, Gaps), all_different(Gaps).

gaps([_], []).
gaps([X,Y|Zs], [Gap|Gaps]) :- Gap is abs(X - Y), gaps([Y|Zs], Gaps).

all_different([]).
all_different([X|Xs]) :- differs(Xs, X), all_different(Xs).

differs([], _).
differs([Y|Ys], X) :- X =\= Y, differs(Ys, X).
