% Lists.
:- module(lists, [
    member/2, memberchk/2, append/2, append/3, prefix/2, select/3, selectchk/3, select/4,
    selectchk/4, nextto/3, delete/3, nth0/3, nth1/3, nth0/4, nth1/4, last/2, same_length/2,
    reverse/2, permutation/2, flatten/2, clumped/2, subseq/3, max_member/2, min_member/2,
    max_member/3, min_member/3, sum_list/2, sumlist/2, max_list/2, min_list/2, numlist/3,
    is_set/1, list_to_set/2, intersection/3, union/3, subset/2, subtract/3, proper_length/2,
    predsort/3, sublist/3, merge/3, merge_set/3
]).
:- meta_predicate max_member(2, -, +), min_member(2, -, +), predsort(3, +, -), sublist(1, +, -).

% Looking one cell ahead leaves no choice point at the last element.
member(X, [First|Rest]) :- member_from(Rest, First, X).

member_from(_, X, X).
member_from([Next|Rest], _, X) :- member_from(Rest, Next, X).

memberchk(X, List) :-
    (   List = [First|Rest]
    ->  ( X = First -> true ; search(X, Rest, 50000) )
    ;   List \== [],
        type_error(list, List)
    ).

% Looks for a cycle once, when Left runs out. Taking two elements at a time pays for the counting.
search(X, List, Left) :-
    (   List = [First|Others]
    ->  (   X = First
        ->  true
        ;   Others = [Second|Rest]
        ->  (   X = Second -> true
            ;   Left =\= 0 -> Fewer is Left - 1, search(X, Rest, Fewer)
            ;   need_end(Rest), search(X, Rest, -1)
            )
        ;   Others \== [],
            type_error(list, Others)
        )
    ;   List \== [],
        type_error(list, List)
    ).

append([], List, List).
append([X|Xs], List, [X|Rest]) :- append(Xs, List, Rest).

append(Lists, List) :-
    need_list(Lists),
    append_all(Lists, List).

append_all([], []).
append_all([First|Lists], List) :-
    append(First, Rest, List),
    append_all(Lists, Rest).

need_list(List) :- ( is_list(List) -> true ; must_be(list, List) ).

% For walks that would go round a cyclic list for ever.
need_end(List) :-
    '$skip_list'(_, List, Tail),
    ( nonvar(Tail), Tail = [_|_] -> type_error(list, List) ; true ).

prefix(Prefix, List) :- append(Prefix, _, List).

select(X, [First|Others], Rest) :- select_from(Others, First, X, Rest).

select_from(Rest, X, X, Rest).
select_from([Next|Others], First, X, [First|Rest]) :- select_from(Others, Next, X, Rest).

selectchk(X, List, Rest) :-
    select(X, List, Others), !,
    Rest = Others.

select(Old, [Old|Rest], New, [New|Rest]).
select(Old, [X|Olds], New, [X|News]) :- select(Old, Olds, New, News).

selectchk(Old, Olds, New, News) :- select(Old, Olds, New, News), !.

nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Rest]) :- nextto(X, Y, Rest).

delete([], _, []).
delete([X|Xs], Pattern, Kept) :-
    ( X \= Pattern -> Kept = [X|Rest] ; Kept = Rest ),
    delete(Xs, Pattern, Rest).

nth0(Index, List, X) :- nth(Index, 0, List, X).
nth1(Index, List, X) :- nth(Index, 1, List, X).

nth(Index, Base, List, X) :-
    (   var(Index)
    ->  List = [First|Rest],
        find_nth(Rest, First, X, Base, Index)
    ;   steps(Index, Base, Steps),
        at(Steps, List, X)
    ).

steps(Index, Base, Steps) :-
    ( integer(Index) -> Steps is Index - Base ; type_error(integer, Index) ),
    Steps >= 0.

at(Steps, [First|Rest], X) :-
    ( Steps =:= 0 -> X = First ; Fewer is Steps - 1, at(Fewer, Rest, X) ).

find_nth(_, X, X, Index, Index).
find_nth([Next|Rest], _, X, Here, Index) :-
    There is Here + 1,
    (   There =\= 100000
    ->  find_nth(Rest, Next, X, There, Index)
    ;   need_end(Rest),
        find_nth(Rest, Next, X, There, Index)
    ).

nth0(Index, List, X, Rest) :- nth(Index, 0, List, X, Rest).
nth1(Index, List, X, Rest) :- nth(Index, 1, List, X, Rest).

nth(Index, Base, List, X, Rest) :-
    (   var(Index)
    ->  take_any(List, X, Rest, Base, Index)
    ;   steps(Index, Base, Steps),
        take_at(Steps, List, X, Rest)
    ).

take_any([X|Rest], X, Rest, Index, Index).
take_any([Y|List], X, [Y|Rest], Here, Index) :-
    There is Here + 1,
    take_any(List, X, Rest, There, Index).

take_at(0, List, X, Rest) :- !, List = [X|Rest].
take_at(Steps, [Y|List], X, [Y|Rest]) :-
    Fewer is Steps - 1,
    take_at(Fewer, List, X, Rest).

last([First|Rest], Last) :- need_end(Rest), last_from(Rest, First, Last).

last_from([], Last, Last).
last_from([Next|Rest], _, Last) :- last_from(Rest, Next, Last).

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

proper_length(List, Length) :-
    '$skip_list'(Count, List, Tail),
    Tail == [],
    Length = Count.

% The result is walked in step, so that it ends whichever list is known.
reverse(List, Reversed) :-
    ( var(Reversed) -> onto(List, [], Reversed) ; onto(List, Reversed, [], Reversed) ).

onto([], Reversed, Reversed).
onto([X|Xs], Done, Reversed) :- onto(Xs, [X|Done], Reversed).

onto([], [], Reversed, Reversed).
onto([X|Xs], [_|Room], Done, Reversed) :- onto(Xs, Room, [X|Done], Reversed).

permutation(Xs, Ys) :-
    must_be(list_or_partial_list, Xs),
    must_be(list_or_partial_list, Ys),
    same_length(Xs, Ys),
    arranged(Ys, Xs).

arranged([], []).
arranged([Y|Ys], Xs) :-
    select(Y, Xs, Rest),
    arranged(Ys, Rest).

flatten(Nested, Flat) :-
    need_end(Nested),
    flatten(Nested, Leaves, []),
    Flat = Leaves.

flatten(X, [X|Tail], Tail) :- var(X), !.
flatten([], Tail, Tail) :- !.
flatten([X|Xs], Leaves, Tail) :- !,
    flatten(X, Leaves, Rest),
    flatten(Xs, Rest, Tail).
flatten(X, [X|Tail], Tail).

clumped([], []).
clumped([X|Xs], [X-Count|Counts]) :-
    clump(Xs, X, 1, Count, Rest),
    clumped(Rest, Counts).

clump([Y|Ys], X, Count0, Count, Rest) :- X == Y, !,
    Count1 is Count0 + 1,
    clump(Ys, X, Count1, Count, Rest).
clump(Rest, _, Count, Count, Rest).

subseq([], [], []).
subseq([X|Xs], Taken, [X|Left]) :- subseq(Xs, Taken, Left).
subseq([X|Xs], [X|Taken], Left) :- subseq(Xs, Taken, Left).

max_member(Max, List) :- max_member(@=<, Max, List).
min_member(Min, List) :- min_member(@=<, Min, List).
max_member(AtMost, Max, [X|Xs]) :- need_end(Xs), foldl(larger(AtMost), Xs, X, Max).
min_member(AtMost, Min, [X|Xs]) :- need_end(Xs), foldl(smaller(AtMost), Xs, X, Min).

larger(AtMost, X, Best, Max) :- ( call(AtMost, X, Best) -> Max = Best ; Max = X ).
smaller(AtMost, X, Best, Min) :- ( call(AtMost, Best, X) -> Min = Best ; Min = X ).

sum_list(List, Sum) :- need_end(List), sum(List, 0, Sum).
sumlist(List, Sum) :- sum_list(List, Sum).

sum([], Sum, Sum).
sum([X|Xs], Sum0, Sum) :- Sum1 is Sum0 + X, sum(Xs, Sum1, Sum).

max_list([X|Xs], Max) :- need_end(Xs), greatest(Xs, X, Max).
min_list([X|Xs], Min) :- need_end(Xs), least(Xs, X, Min).

greatest([], Max, Max).
greatest([X|Xs], Max0, Max) :- Max1 is max(Max0, X), greatest(Xs, Max1, Max).

least([], Min, Min).
least([X|Xs], Min0, Min) :- Min1 is min(Min0, X), least(Xs, Min1, Min).

numlist(Low, High, List) :-
    ( integer(Low), integer(High) -> Low =< High ; must_be(integer, Low), must_be(integer, High) ),
    count_up(Low, High, List).

count_up(Low, High, [Low|Rest]) :-
    ( Low =:= High -> Rest = [] ; Next is Low + 1, count_up(Next, High, Rest) ).

is_set(List) :-
    proper_length(List, Length),
    sort(List, Distinct),
    length(Distinct, Length).

list_to_set(List, Set) :-
    need_list(List),
    numbered(List, 0, Pairs),
    sort(1, @<, Pairs, Firsts),
    sort(2, @<, Firsts, InOrder),
    pairs_keys(InOrder, Set).

numbered([], _, []).
numbered([X|Xs], N, [X-N|Pairs]) :- Next is N + 1, numbered(Xs, Next, Pairs).

intersection([], _, []).
intersection([X|Xs], Ys, Common) :-
    ( memberchk(X, Ys) -> Common = [X|Rest] ; Common = Rest ),
    intersection(Xs, Ys, Rest).

union([], Ys, Ys).
union([X|Xs], Ys, All) :-
    ( memberchk(X, Ys) -> All = Rest ; All = [X|Rest] ),
    union(Xs, Ys, Rest).

subtract([], _, []).
subtract([X|Xs], Ys, Left) :-
    ( memberchk(X, Ys) -> Left = Rest ; Left = [X|Rest] ),
    subtract(Xs, Ys, Rest).

subset([], _) :- !.
subset([X|Xs], Ys) :- memberchk(X, Ys), subset(Xs, Ys).

predsort(Compare, List, Sorted) :-
    need_list(List),
    length(List, Length),
    sort_first(Length, Compare, List, Result, _), !,
    Sorted = Result.

sort_first(0, _, List, [], List) :- !.
sort_first(1, _, [X|Rest], [X], Rest) :- !.
sort_first(Length, Compare, List, Sorted, Rest) :-
    Half is Length // 2,
    Others is Length - Half,
    sort_first(Half, Compare, List, Left, Middle),
    sort_first(Others, Compare, Middle, Right, Rest),
    merged(Left, Right, Compare, Sorted).

merged([X|Xs], [Y|Ys], Compare, Merged) :- !,
    call(Compare, Order, X, Y),
    merge_step(Order, X, Xs, Y, Ys, Compare, Merged), !.
merged(Xs, Ys, _, Merged) :- append(Xs, Ys, Merged).

merge_step(<, X, Xs, Y, Ys, Compare, [X|Merged]) :- merged(Xs, [Y|Ys], Compare, Merged).
merge_step(=, X, Xs, _, Ys, Compare, [X|Merged]) :- merged(Xs, Ys, Compare, Merged).
merge_step(>, X, Xs, Y, Ys, Compare, [Y|Merged]) :- merged([X|Xs], Ys, Compare, Merged).

% Names that older programs use.
sublist(Test, List, Passed) :- include(Test, List, Passed).
merge(Xs, Ys, Merged) :- append(Xs, Ys, Both), msort(Both, Merged).
merge_set(Xs, Ys, Merged) :- ord_union(Xs, Ys, Merged).
