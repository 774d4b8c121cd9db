% Merge sort, insertion sort and selection sort, which must agree.
work(Least) :-
    randoms(400, 7, Many),
    merge_sort(Many, [Least|_]),
    randoms(60, 11, Few),
    merge_sort(Few, Sorted),
    insertion_sort(Few, [], Sorted),
    selection_sort(Few, Sorted),
    ascending(Sorted).

randoms(0, _, []) :- !.
randoms(N, Seed, [X|Xs]) :- X is (Seed * 75 + 74) mod 65537, M is N - 1, randoms(M, X, Xs).

merge_sort([], []).
merge_sort([X], [X]).
merge_sort([X,Y|Zs], Sorted) :-
    deal([X,Y|Zs], Left, Right),
    merge_sort(Left, As),
    merge_sort(Right, Bs),
    merged(As, Bs, Sorted).

deal([], [], []).
deal([X|Xs], [X|Left], Right) :- deal(Xs, Right, Left).

merged([], Bs, Bs) :- !.
merged(As, [], As) :- !.
merged([A|As], [B|Bs], [A|Cs]) :- A =< B, !, merged(As, [B|Bs], Cs).
merged(As, [B|Bs], [B|Cs]) :- merged(As, Bs, Cs).

insertion_sort([], Sorted, Sorted).
insertion_sort([X|Xs], Sorted0, Sorted) :-
    insert(Sorted0, X, Sorted1),
    insertion_sort(Xs, Sorted1, Sorted).

insert([Y|Ys], X, [Y|Zs]) :- Y < X, !, insert(Ys, X, Zs).
insert(Ys, X, [X|Ys]).

selection_sort([], []).
selection_sort([X|Xs], [Least|Sorted]) :- least(Xs, X, Least, Rest), selection_sort(Rest, Sorted).

least([], Least, Least, []).
least([X|Xs], Least0, Least, [Other|Rest]) :-
    (   X @< Least0
    ->  Other = Least0, least(Xs, X, Least, Rest)
    ;   Other = X, least(Xs, Least0, Least, Rest)
    ).

ascending([_]).
ascending([X,Y|Zs]) :- X =< Y, ascending([Y|Zs]).
