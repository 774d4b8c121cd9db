% The first way to fill a box of 9 by 8 with eight rectangles, by disjoint2/1.
:- use_module(library(clpfd)).

work(Corners) :-
    foldl(piece, [5-3, 4-4, 4-3, 3-3, 2-4, 3-2, 2-2, 1-2], Pieces, Corners, []),
    disjoint2(Pieces), once(label(Corners)).

piece(Width-Height, r(X, Width, Y, Height), [X, Y|Rest], Rest) :-
    X #>= 0, Y #>= 0, X + Width #=< 9, Y + Height #=< 8.
