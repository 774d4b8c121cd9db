% Hash tables that change in place, until backtracking: ht(Size, Buckets), where a bucket is a list
% of Key-Value.
:- module(hashtable, [
    ht_new/1, ht_is_hashtable/1, ht_size/2, ht_get/3, ht_gen/3, ht_put/3, ht_put/5, ht_put_new/3,
    ht_update/4, ht_del/3, ht_keys/2, ht_pairs/2
]).

ht_new(ht(0, Buckets)) :- buckets(8, Buckets).

buckets(Count, Buckets) :-
    length(Lists, Count),
    maplist(=([]), Lists),
    Buckets =.. [buckets|Lists].

ht_is_hashtable(Term) :- subsumes_term(ht(_, _), Term).
ht_size(ht(Size, _), Size).

bucket_for(Key, Buckets, Index, Pairs) :-
    must_be(nonvar, Key),
    '$hash'(Key, 0, Hash),
    functor(Buckets, _, Count),
    Index is Hash mod Count + 1,
    arg(Index, Buckets, Pairs).

taken([K-V|Pairs], Key, Value, Rest) :-
    ( K == Key -> Value = V, Rest = Pairs ; Rest = [K-V|More], taken(Pairs, Key, Value, More) ).

ht_get(ht(_, Buckets), Key, Value) :-
    bucket_for(Key, Buckets, _, Pairs), taken(Pairs, Key, Value, _).

ht_update(ht(_, Buckets), Key, Old, New) :-
    bucket_for(Key, Buckets, Index, Pairs),
    taken(Pairs, Key, Old, Rest),
    setarg(Index, Buckets, [Key-New|Rest]).

ht_del(Table, Key, Value) :-
    Table = ht(Size, Buckets),
    bucket_for(Key, Buckets, Index, Pairs),
    taken(Pairs, Key, Value, Rest),
    setarg(Index, Buckets, Rest),
    Smaller is Size - 1,
    setarg(1, Table, Smaller).

ht_put(Table, Key, Value) :- ht_put(Table, Key, Value, _, _).

ht_put(Table, Key, Value, IfNew, Old) :-
    ( ht_update(Table, Key, Found, Value) -> Old = Found ; Old = IfNew, add(Table, Key-Value) ).

ht_put_new(Table, Key, Value) :- \+ ht_get(Table, Key, _), add(Table, Key-Value).

add(Table, Pair) :-
    Table = ht(Size, Buckets),
    file_in(Buckets, Pair),
    Larger is Size + 1,
    setarg(1, Table, Larger),
    (   functor(Buckets, _, Larger)
    ->  pairs_in(Table, Pairs),
        Count is 2 * Larger,
        buckets(Count, More),
        maplist(file_in(More), Pairs),
        setarg(2, Table, More)
    ;   true
    ).

file_in(Buckets, Key-Value) :-
    bucket_for(Key, Buckets, Index, Pairs),
    setarg(Index, Buckets, [Key-Value|Pairs]).

pairs_in(ht(_, Buckets), Pairs) :- Buckets =.. [_|Lists], append(Lists, Pairs).

ht_gen(Table, Key, Value) :- pairs_in(Table, Pairs), member(Key-Value, Pairs).
ht_keys(Table, Keys) :- ht_pairs(Table, Pairs), pairs_keys(Pairs, Keys).

ht_pairs(Table, Pairs) :-
    (   nonvar(Table) -> pairs_in(Table, Found), keysort(Found, Pairs)
    ;   must_be(list(pair), Pairs), ht_new(Table), maplist(put_pair(Table), Pairs)
    ).

put_pair(Table, Key-Value) :- ht_put(Table, Key, Value).
