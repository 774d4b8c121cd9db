% The orders of 8 notes in which no interval comes twice.
:- use_module(library(clpfd)).

work(All) :- findall(Notes, series(8, Notes), All).

series(N, Notes) :-
    length(Notes, N), Notes ins 1..N, all_different(Notes),
    intervals(Notes, Intervals), all_different(Intervals),
    labeling([ff], Notes).

intervals([_], []).
intervals([A, B|Notes], [I|Is]) :- I #= abs(A - B), intervals([B|Notes], Is).
