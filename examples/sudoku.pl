% A sudoku, as constraints.   mgu examples/sudoku.pl -g main
:- use_module(library(clpfd)).

sudoku(Rows) :-
    append(Rows, Cells), Cells ins 1..9,
    transpose(Rows, Columns),
    boxes(Rows, Boxes),
    maplist(maplist(all_distinct), [Rows, Columns, Boxes]),
    labeling([ff], Cells).

boxes([], []).
boxes([[], [], []|Rows], Boxes) :- boxes(Rows, Boxes).
boxes([[A,B,C|Top], [D,E,F|Middle], [G,H,I|Bottom]|Rows], [[A,B,C,D,E,F,G,H,I]|Boxes]) :-
    boxes([Top, Middle, Bottom|Rows], Boxes).

puzzle([[1,_,_, _,_,6, _,7,_],
        [8,_,_, _,_,_, _,_,_],
        [_,_,6, _,9,_, _,3,_],
        [_,_,4, _,8,_, 7,_,1],
        [7,8,_, _,5,_, _,_,_],
        [_,_,_, _,_,_, _,4,_],
        [4,_,_, 5,2,_, _,_,_],
        [2,9,_, 1,_,8, _,_,_],
        [_,_,_, _,_,9, _,1,_]]).

main :-
    puzzle(Rows),
    sudoku(Rows),
    forall(member(Row, Rows), format("~w ~w ~w  ~w ~w ~w  ~w ~w ~w~n", Row)).
