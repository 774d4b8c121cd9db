% Floats: integrates by the midpoint rule, finds a root by bisection, and multiplies matrices.
work(r(Area, Root, Corner)) :-
    integral(0, 200, 0.01, 0.0, A), Area is round(A * 1000),
    bisect(0.0, 4.0, R), Root is round(R * 1000),
    Step = [[0.5,0.25,0.25,0.0], [0.1,0.6,0.1,0.2], [0.0,0.3,0.3,0.4], [0.2,0.2,0.2,0.4]],
    iterate(10, Step, Step, [[C|_]|_]), Corner is round(C * 1000).

curve(X, Y) :- Y is X * X * X - 2.0 * X - 5.0.

integral(N, N, _, Area, Area) :- !.
integral(I, N, Width, Area0, Area) :-
    X is (I + 0.5) * Width, curve(X, Y),
    Area1 is Area0 + Y * Width, J is I + 1,
    integral(J, N, Width, Area1, Area).

bisect(Low, High, Low) :- High - Low < 1.0e-9, !.
bisect(Low, High, Root) :-
    Middle is (Low + High) / 2, curve(Middle, Y),
    ( Y > 0 -> bisect(Low, Middle, Root) ; bisect(Middle, High, Root) ).

iterate(0, _, M, M) :- !.
iterate(N, Columns, M0, M) :- maplist(row(Columns), M0, M1), K is N - 1, iterate(K, Columns, M1, M).

row([], _, []).
row([Column|Columns], Row, [X|Xs]) :- dot(Row, Column, 0.0, X), row(Columns, Row, Xs).

dot([], [], Sum, Sum).
dot([X|Xs], [Y|Ys], Sum0, Sum) :- Sum1 is Sum0 + X * Y, dot(Xs, Ys, Sum1, Sum).
