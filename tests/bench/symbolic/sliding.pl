% Breadth-first search of the eight puzzle, with each layer an ordered set of boards.
work(moves(Moves)-boards(Boards)) :-
    Start = board(a,b,c, d,e,f, g,h,gap),
    follow([8,5,4,1,2,3,6,5,8,7,4,1], Start, Goal),
    search([Start], [Start], Goal, 0, Moves, Seen),
    length(Seen, Boards).

follow([], Board, Board).
follow([To|Tos], Board, Goal) :- slide(Board, To, Next), !, follow(Tos, Next, Goal).

search(Layer, Seen, Goal, Depth, Depth, Seen) :- element(Goal, Layer), !.
search(Layer, Seen0, Goal, Depth, Moves, Seen) :-
    Layer \== [],
    findall(Next, ( element(Board, Layer), slide(Board, _, Next) ), Found),
    sort(Found, Reached),
    set_minus(Reached, Seen0, Fresh), set_union(Seen0, Fresh, Seen1),
    Deeper is Depth + 1,
    search(Fresh, Seen1, Goal, Deeper, Moves, Seen).

slide(Board, To, Next) :-
    once(( between(1, 9, Gap), arg(Gap, Board, gap) )),
    adjacent(Gap, To), arg(To, Board, Tile),
    Board =.. [Name|Tiles], exchange(Tiles, Tile, Moved), Next =.. [Name|Moved].

adjacent(I, J) :- I > 3, J is I - 3.
adjacent(I, J) :- I < 7, J is I + 3.
adjacent(I, J) :- I mod 3 =\= 1, J is I - 1.
adjacent(I, J) :- I mod 3 =\= 0, J is I + 1.

exchange([], _, []).
exchange([X|Xs], Tile, [Y|Ys]) :-
    ( X == gap -> Y = Tile ; X == Tile -> Y = gap ; Y = X ),
    exchange(Xs, Tile, Ys).

set_minus([], _, []) :- !.
set_minus(Xs, [], Xs) :- !.
set_minus([X|Xs], [Y|Ys], Zs) :- compare(Order, X, Y), set_minus(Order, X, Xs, Y, Ys, Zs).

set_minus(<, X, Xs, Y, Ys, [X|Zs]) :- set_minus(Xs, [Y|Ys], Zs).
set_minus(=, _, Xs, _, Ys, Zs) :- set_minus(Xs, Ys, Zs).
set_minus(>, X, Xs, _, Ys, Zs) :- set_minus([X|Xs], Ys, Zs).

set_union([], Ys, Ys) :- !.
set_union(Xs, [], Xs) :- !.
set_union([X|Xs], [Y|Ys], Zs) :- compare(Order, X, Y), set_union(Order, X, Xs, Y, Ys, Zs).

set_union(<, X, Xs, Y, Ys, [X|Zs]) :- set_union(Xs, [Y|Ys], Zs).
set_union(=, X, Xs, _, Ys, [X|Zs]) :- set_union(Xs, Ys, Zs).
set_union(>, X, Xs, Y, Ys, [Y|Zs]) :- set_union([X|Xs], Ys, Zs).

element(X, [X|_]).
element(X, [_|Xs]) :- element(X, Xs).
