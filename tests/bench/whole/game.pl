% Plays Connect Four against itself, by iterative deepening with alpha-beta
% pruning, a history heuristic and a transposition table in the database.

:- use_module(library(lists)).
:- use_module(library(apply)).
:- use_module(library(aggregate)).
:- use_module(library(pairs)).
:- use_module(library(yall)).

:- dynamic transposition/5, history/3, zobrist/4, window/3.

columns(7).
rows(6).

opponent(red, yellow).
opponent(yellow, red).

direction(1, 0).
direction(0, 1).
direction(1, 1).
direction(1, -1).

square(C, R) :- columns(Cs), rows(Rs), between(1, Cs, C), between(1, Rs, R).

% window(Column, Row, Others): three squares that make a line with this one.
prepare :-
    forall(( line(Line), select(C-R, Line, Others) ), assertz(window(C, R, Others))),
    findall(C-R-P, ( square(C, R), opponent(P, _) ), Placements),
    foldl(assign_code, Placements, 2024, _).

line(Line) :-
    square(C0, R0),
    direction(DC, DR),
    findall(C-R, ( between(0, 3, I), C is C0 + I * DC, R is R0 + I * DR, square(C, R) ), Line),
    length(Line, 4).

assign_code(C-R-Player, Seed0, Seed) :-
    Middle is Seed0 * 48271 mod 2147483647,
    Seed is Middle * 48271 mod 2147483647,
    Code is (Middle << 20) xor Seed,
    assertz(zobrist(C, R, Player, Code)).

% position(Columns, Player, Hash, Score): the columns list their discs from the
% bottom, and the score is from the side of the player to move.
initial(position(Board, red, 0, 0)) :-
    columns(N),
    length(Board, N),
    maplist(=([]), Board).

disc(Board, C-R, Disc) :-
    nth1(C, Board, Column),
    ( nth1(R, Column, Found) -> Disc = Found ; Disc = empty ).

legal(position(Board, _, _, _), C) :-
    rows(Rows),
    nth1(C, Board, Column),
    length(Column, Height),
    Height < Rows.

play(C, position(Board0, Player, Hash0, Score0), position(Board, Other, Hash, Score)) :-
    nth1(C, Board0, Column0, Rest),
    append(Column0, [Player], Column),
    nth1(C, Board, Column, Rest),
    length(Column, R),
    opponent(Player, Other),
    zobrist(C, R, Player, Code),
    Hash is Hash0 xor Code,
    aggregate_all(sum(Gain), ( window(C, R, Squares), gain(Board0, Player, Squares, Gain) ), Total),
    Score is -(Score0 + Total), !.

gain(Board, Player, Squares, Gain) :-
    maplist(disc(Board), Squares, Discs),
    exclude(==(empty), Discs, Taken),
    partition(==(Player), Taken, Mine, Theirs),
    length(Mine, M),
    length(Theirs, T),
    (   T =:= 0
    ->  More is M + 1, worth(M, Before), worth(More, After), Gain is After - Before
    ;   M =:= 0
    ->  worth(T, Gain)
    ;   Gain = 0
    ).

worth(0, 0).
worth(1, 1).
worth(2, 6).
worth(3, 30).
worth(4, 100000).

lost(position(_, _, _, Score)) :- Score < -50000.

count(Counter) :- flag(Counter, N, N + 1).

negamax(Position, Depth, _, _, none, Value) :-
    count(nodes),
    ( Depth =:= 0 ; lost(Position) ), !,
    arg(4, Position, Score),
    Value is Score - Depth.
negamax(position(_, _, Hash, _), Depth, Alpha, Beta, Move, Value) :-
    transposition(Hash, Stored, Bound, Move, Value),
    Stored >= Depth,
    usable(Bound, Value, Alpha, Beta), !,
    count(hits).
negamax(Position, Depth, Alpha, Beta, Move, Value) :-
    ordered_moves(Position, Moves),
    (   Moves == []
    ->  Move = none, Value = 0
    ;   best(Moves, Position, Depth, Alpha, Beta, none-(-1000000), Move-Value),
        remember(Position, Depth, Alpha, Beta, Move, Value)
    ).

usable(exact, _, _, _).
usable(lower, Value, _, Beta) :- Value >= Beta.
usable(upper, Value, Alpha, _) :- Value =< Alpha.

best([], _, _, _, _, Best, Best).
best([Move|Moves], Position, Depth, Alpha, Beta, Move0-Value0, Best) :-
    play(Move, Position, Next),
    Below is Depth - 1,
    Low is -Beta,
    High is -max(Alpha, Value0),
    negamax(Next, Below, Low, High, _, Reply),
    Value is -Reply,
    (   Value >= Beta
    ->  reward(Position, Move, Depth), Best = Move-Value
    ;   Value > Value0
    ->  best(Moves, Position, Depth, Alpha, Beta, Move-Value, Best)
    ;   best(Moves, Position, Depth, Alpha, Beta, Move0-Value0, Best)
    ).

remember(position(_, _, Hash, _), Depth, Alpha, Beta, Move, Value) :-
    ( Value =< Alpha -> Bound = upper ; Value >= Beta -> Bound = lower ; Bound = exact ),
    retractall(transposition(Hash, _, _, _, _)),
    assertz(transposition(Hash, Depth, Bound, Move, Value)).

reward(position(_, Player, _, _), Move, Depth) :-
    count(cutoffs),
    ( retract(history(Player, Move, Old)) -> true ; Old = 0 ),
    New is Old + Depth * Depth,
    assertz(history(Player, Move, New)).

ordered_moves(Position, Moves) :-
    findall(Promise-Move, ( legal(Position, Move), promise(Position, Move, Promise) ), Pairs),
    sort(1, @>=, Pairs, Sorted),
    pairs_values(Sorted, Moves).

promise(position(_, _, Hash, _), Move, 1000000) :- transposition(Hash, _, _, Move, _), !.
promise(position(_, Player, _, _), Move, Promise) :-
    ( history(Player, Move, Merit) -> true ; Merit = 0 ),
    Promise is Merit - 20 * abs(Move - 4).

choose(Position, MaxDepth, Move) :-
    retractall(history(_, _, _)),
    numlist(1, MaxDepth, Depths),
    foldl(deepen(Position), Depths, none, Move).

deepen(Position, Depth, _, Move) :- negamax(Position, Depth, -1000000, 1000000, Move, _).

game(Position, _, [], Position, won(Winner)) :-
    lost(Position), !,
    arg(2, Position, Loser),
    opponent(Loser, Winner).
game(Position, _, [], Position, drawn) :- \+ legal(Position, _), !.
game(Position, Depth, [Move|Moves], Final, Outcome) :-
    choose(Position, Depth, Move),
    play(Move, Position, Next),
    game(Next, Depth, Moves, Final, Outcome).

symbol(red, x).
symbol(yellow, o).
symbol(empty, '.').

show(position(Board, _, _, _)) :-
    rows(Rows),
    forall(( between(1, Rows, I), R is Rows + 1 - I ),
           ( findall(S, ( square(C, R), disc(Board, C-R, Disc), symbol(Disc, S) ), Symbols),
             atomic_list_concat(Symbols, ' ', Text),
             format("  ~w~n", [Text]) )).

match(Opening, Depth) :-
    retractall(transposition(_, _, _, _, _)),
    initial(Empty),
    foldl(play, Opening, Empty, Start),
    game(Start, Depth, Moves, Final, Outcome),
    atomic_list_concat(Moves, Record),
    aggregate_all(count, transposition(_, _, _, _, _), Entries),
    format("~w ~w: ~w, ~D entries~n", [Opening, Record, Outcome, Entries]),
    show(Final).

main :-
    prepare,
    match([4, 4], 6),
    match([2, 5, 3], 5),
    match([3, 4, 5, 4], 6),
    maplist([Name, Name=N]>>flag(Name, N, N), [nodes, hits, cutoffs], Counts),
    format("~w~n", [Counts]).
