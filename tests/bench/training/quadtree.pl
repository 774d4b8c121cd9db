% Pictures as quadtrees: draws, turns, overlays and measures them.
work(Area) :-
    draw(32, 0, 0, Disc),
    turn(Disc, Turned),
    overlay(Disc, Turned, Both),
    invert(Both, Rest),
    area(Rest, 1024, Area).

draw(1, X, Y, Colour) :- !, ( X * X + Y * Y < 700 -> Colour = black ; Colour = white ).
draw(Size, X, Y, Tree) :-
    Half is Size // 2, X1 is X + Half, Y1 is Y + Half,
    draw(Half, X, Y, A), draw(Half, X1, Y, B), draw(Half, X1, Y1, C), draw(Half, X, Y1, D),
    join(A, B, C, D, Tree).

join(A, A, A, A, A) :- atom(A), !.
join(A, B, C, D, quad(A, B, C, D)).

turn(black, black).
turn(white, white).
turn(quad(A, B, C, D), quad(D1, A1, B1, C1)) :- turn(A, A1), turn(B, B1), turn(C, C1), turn(D, D1).

invert(black, white).
invert(white, black).
invert(quad(A, B, C, D), quad(E, F, G, H)) :-
    invert(A, E), invert(B, F), invert(C, G), invert(D, H).

overlay(black, _, black) :- !.
overlay(_, black, black) :- !.
overlay(white, Tree, Tree) :- !.
overlay(Tree, white, Tree) :- !.
overlay(quad(A, B, C, D), quad(E, F, G, H), Tree) :-
    overlay(A, E, I), overlay(B, F, J), overlay(C, G, K), overlay(D, H, L),
    join(I, J, K, L, Tree).

area(white, _, 0).
area(black, Area, Area).
area(quad(A, B, C, D), Whole, Area) :-
    Part is Whole // 4,
    area(A, Part, P), area(B, Part, Q), area(C, Part, R), area(D, Part, S),
    Area is P + Q + R + S.
