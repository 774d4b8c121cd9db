% The ways to fill a box of 8 by 7 with six rectangles, by disjoint2/1. There are none.
:- use_module(library(clpfd)).

work(All) :- findall(Corners, packed(Corners), All).

packed(Corners) :-
    foldl(piece, [2-2, 2-4, 3-2, 4-3, 4-4, 2-5], Pieces, Corners, []),
    disjoint2(Pieces), label(Corners).

piece(Width-Height, r(X, Width, Y, Height), [X, Y|Rest], Rest) :-
    X #>= 0, Y #>= 0, X + Width #=< 8, Y + Height #=< 7.
