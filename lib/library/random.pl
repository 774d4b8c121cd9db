% Random numbers and choices.
:- module(random, [
    random/1, random/3, random_between/3, random_member/2, random_select/3, random_permutation/2,
    random_subseq/3, random_numlist/4, randseq/3, randset/3, maybe/0, maybe/1, maybe/2,
    set_random/1, random_perm2/4
]).

% Strict ISO has no such evaluables, so these two come from a built-in.
below(Bound, N) :- '$random'(Bound, N).

random(Float) :- below(4503599627370496, N), Float is (N + 0.5) / 4503599627370496.

random(Low, High, X) :-
    must_be(number, Low),
    must_be(number, High),
    (   integer(Low), integer(High)
    ->  Last is High - 1,
        random_between(Low, Last, X)
    ;   random(Share),
        X is Low + Share * (High - Low)
    ).

random_between(Low, High, X) :-
    ( integer(Low), integer(High) -> true ; must_be(integer, Low), must_be(integer, High) ),
    Count is High - Low + 1,
    Count > 0,
    below(Count, N),
    X is Low + N.

random_member(X, List) :-
    must_be(list, List),
    length(List, Count),
    random_between(1, Count, Index),
    nth1(Index, List, X).

random_select(X, List, Rest) :-
    (   is_list(List) -> length(List, Count)
    ;   must_be(list, Rest), length([X|Rest], Count)
    ),
    random_between(1, Count, Index),
    nth1(Index, List, X, Rest).

random_permutation(Xs, Ys) :-
    ( is_list(Xs) -> shuffled(Xs, Ys) ; must_be(list, Ys), shuffled(Ys, Xs) ).

random_perm2(A, B, X, Y) :- ( maybe -> X-Y = A-B ; X-Y = B-A ).

shuffled(List, Shuffled) :-
    map_list_to_pairs(random_key, List, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Shuffled).

random_key(_, Key) :- random(Key).

random_subseq(List, Taken, Left) :- must_be(list, List), partition(chosen(0.5), List, Taken, Left).

random_numlist(Chance, Low, High, List) :-
    findall(N, ( between(Low, High, N), maybe(Chance) ), List).

chosen(Chance, _) :- maybe(Chance).

randset(Count, Max, Set) :-
    must_be(nonneg, Count),
    Count =< Max,
    drawn(Count, Max, [], Set).

% Each number is taken with the chance that it would have.
drawn(0, _, Set, Set) :- !.
drawn(Count, Max, Set0, Set) :-
    Lower is Max - 1,
    (   maybe(Count, Max)
    ->  Fewer is Count - 1,
        drawn(Fewer, Lower, [Max|Set0], Set)
    ;   drawn(Count, Lower, Set0, Set)
    ).

randseq(Count, Max, List) :- randset(Count, Max, Set), shuffled(Set, List).

maybe :- maybe(1, 2).
maybe(Chance) :- must_be(between(0.0, 1.0), Chance), random(Share), Share < Chance.
maybe(Favourable, All) :- below(All, N), N < Favourable.

set_random(Option) :-
    must_be(nonvar, Option),
    (   Option = seed(Seed), integer(Seed) -> '$seed'(Seed)
    ;   Option == seed(random) -> get_time(Now), Seed is truncate(Now * 1000000), '$seed'(Seed)
    ;   domain_error(random_option, Option)
    ).
