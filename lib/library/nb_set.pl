% Sets that backtracking leaves alone: nb_set(Buckets, Size), a hash table of variants.
:- module(nb_set, [
    empty_nb_set/1, add_nb_set/2, add_nb_set/3, gen_nb_set/2, size_nb_set/2, nb_set_to_list/2
]).

empty_nb_set(Set) :-
    ( var(Set) -> buckets(8, Buckets), Set = nb_set(Buckets, 0) ; size_nb_set(Set, 0) ).

buckets(Count, Buckets) :-
    length(Lists, Count),
    maplist(=([]), Lists),
    Buckets =.. [buckets|Lists].

size_nb_set(nb_set(_, Size), Size).

add_nb_set(Key, Set) :- add_nb_set(Key, Set, _).

add_nb_set(Key, Set, IsNew) :-
    must_be(compound, Set),
    Set = nb_set(Buckets, Size),
    bucket_for(Key, Buckets, Index, Keys),
    (   member(Known, Keys), Known =@= Key
    ->  IsNew = false
    ;   IsNew = true,
        nb_setarg(Index, Buckets, [Key|Keys]),
        Larger is Size + 1,
        nb_setarg(2, Set, Larger),
        ( functor(Buckets, _, Larger) -> grow(Set) ; true )
    ).

bucket_for(Key, Buckets, Index, Keys) :-
    '$hash'(Key, 0, Hash),
    functor(Buckets, _, Count),
    Index is Hash mod Count + 1,
    arg(Index, Buckets, Keys).

grow(Set) :-
    keys(Set, Keys),
    size_nb_set(Set, Size),
    Count is 2 * Size,
    buckets(Count, Buckets),
    maplist(file_in(Buckets), Keys),
    nb_setarg(1, Set, Buckets).

file_in(Buckets, Key) :- bucket_for(Key, Buckets, Index, Keys), setarg(Index, Buckets, [Key|Keys]).

keys(nb_set(Buckets, _), Keys) :- Buckets =.. [_|Lists], append(Lists, Keys).

nb_set_to_list(Set, List) :- keys(Set, Keys), sort(Keys, List).
gen_nb_set(Set, Key) :- nb_set_to_list(Set, Keys), member(Key, Keys).
