% The ways to place two each of 1 to 7, with n others between the two of n.
:- use_module(library(clpfd)).

work(All) :- findall(Places, langford(7, Places), All).

langford(N, Places) :-
    numlist(1, N, Numbers), foldl(pair, Numbers, Places, []),
    Last #= 2 * N, Places ins 1..Last, all_different(Places), labeling([ff], Places).

pair(N, [First, Second|Rest], Rest) :- N + 1 #= Second - First.
