% Applying a goal to the elements of lists.
:- module(apply, [
    maplist/2, maplist/3, maplist/4, maplist/5, maplist/6, maplist/7, checklist/2,
    foldl/4, foldl/5, foldl/6, foldl/7, scanl/4, scanl/5, scanl/6, scanl/7,
    include/3, exclude/3, partition/4, partition/5, convlist/3
]).
:- meta_predicate maplist(1, ?), maplist(2, ?, ?), maplist(3, ?, ?, ?), maplist(4, ?, ?, ?, ?),
    maplist(5, ?, ?, ?, ?, ?), maplist(6, ?, ?, ?, ?, ?, ?), checklist(1, ?),
    foldl(3, ?, +, -), foldl(4, ?, ?, +, -), foldl(5, ?, ?, ?, +, -), foldl(6, ?, ?, ?, ?, +, -),
    scanl(3, ?, +, -), scanl(4, ?, ?, +, -), scanl(5, ?, ?, ?, +, -),
    scanl(6, ?, ?, ?, ?, +, -), include(1, +, -), exclude(1, +, -),
    partition(1, +, -, -), partition(2, +, -, -, -), convlist(2, +, -).

% The lists need not come first: clauses are chosen by any argument that a call binds.
maplist(_, []).
maplist(Goal, [A|As]) :-
    call(Goal, A),
    maplist(Goal, As).

maplist(_, [], []).
maplist(Goal, [A|As], [B|Bs]) :-
    call(Goal, A, B),
    maplist(Goal, As, Bs).

maplist(_, [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs]) :-
    call(Goal, A, B, C),
    maplist(Goal, As, Bs, Cs).

maplist(_, [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds]) :-
    call(Goal, A, B, C, D),
    maplist(Goal, As, Bs, Cs, Ds).

maplist(_, [], [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es]) :-
    call(Goal, A, B, C, D, E),
    maplist(Goal, As, Bs, Cs, Ds, Es).

maplist(_, [], [], [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs]) :-
    call(Goal, A, B, C, D, E, F),
    maplist(Goal, As, Bs, Cs, Ds, Es, Fs).

checklist(Goal, List) :- maplist(Goal, List).

foldl(_, [], V, V).
foldl(Goal, [A|As], V0, V) :-
    call(Goal, A, V0, V1),
    foldl(Goal, As, V1, V).

foldl(_, [], [], V, V).
foldl(Goal, [A|As], [B|Bs], V0, V) :-
    call(Goal, A, B, V0, V1),
    foldl(Goal, As, Bs, V1, V).

foldl(_, [], [], [], V, V).
foldl(Goal, [A|As], [B|Bs], [C|Cs], V0, V) :-
    call(Goal, A, B, C, V0, V1),
    foldl(Goal, As, Bs, Cs, V1, V).

foldl(_, [], [], [], [], V, V).
foldl(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], V0, V) :-
    call(Goal, A, B, C, D, V0, V1),
    foldl(Goal, As, Bs, Cs, Ds, V1, V).

scanl(_, [], V, [V]).
scanl(Goal, [A|As], V0, [V0|Vs]) :-
    call(Goal, A, V0, V1),
    scanl(Goal, As, V1, Vs).

scanl(_, [], [], V, [V]).
scanl(Goal, [A|As], [B|Bs], V0, [V0|Vs]) :-
    call(Goal, A, B, V0, V1),
    scanl(Goal, As, Bs, V1, Vs).

scanl(_, [], [], [], V, [V]).
scanl(Goal, [A|As], [B|Bs], [C|Cs], V0, [V0|Vs]) :-
    call(Goal, A, B, C, V0, V1),
    scanl(Goal, As, Bs, Cs, V1, Vs).

scanl(_, [], [], [], [], V, [V]).
scanl(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], V0, [V0|Vs]) :-
    call(Goal, A, B, C, D, V0, V1),
    scanl(Goal, As, Bs, Cs, Ds, V1, Vs).

include(Test, List, Passed) :- partition(Test, List, Passed, _).
exclude(Test, List, Failed) :- partition(Test, List, _, Failed).

partition(_, [], [], []).
partition(Test, [X|Xs], Passed, Failed) :-
    (   call(Test, X)
    ->  Passed = [X|More],
        partition(Test, Xs, More, Failed)
    ;   Failed = [X|More],
        partition(Test, Xs, Passed, More)
    ).

partition(_, [], [], [], []).
partition(Compare, [X|Xs], Less, Equal, Greater) :-
    call(Compare, X, Order),
    (   Order == (<) -> Less = [X|More], partition(Compare, Xs, More, Equal, Greater)
    ;   Order == (=) -> Equal = [X|More], partition(Compare, Xs, Less, More, Greater)
    ;   Order == (>) -> Greater = [X|More], partition(Compare, Xs, Less, Equal, More)
    ;   must_be(oneof([<, =, >]), Order)
    ).

convlist(_, [], []).
convlist(Goal, [X|Xs], Ys) :-
    ( call(Goal, X, Y) -> Ys = [Y|More] ; Ys = More ),
    convlist(Goal, Xs, More).
