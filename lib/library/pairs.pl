% Lists of Key-Value.
:- module(pairs, [
    pairs_keys_values/3, pairs_keys/2, pairs_values/2, group_pairs_by_key/2, transpose_pairs/2,
    map_list_to_pairs/3
]).
:- meta_predicate map_list_to_pairs(2, +, -).

pairs_keys_values([], [], []).
pairs_keys_values([K-V|Pairs], [K|Ks], [V|Vs]) :- pairs_keys_values(Pairs, Ks, Vs).

pairs_keys([], []).
pairs_keys([K-_|Pairs], [K|Ks]) :- pairs_keys(Pairs, Ks).

pairs_values([], []).
pairs_values([_-V|Pairs], [V|Vs]) :- pairs_values(Pairs, Vs).

group_pairs_by_key([], []).
group_pairs_by_key([K-V|Pairs], [K-[V|Vs]|Groups]) :-
    values_for(Pairs, K, Vs, Rest),
    group_pairs_by_key(Rest, Groups).

values_for([Next-V|Pairs], K, Values, Rest) :- Next == K, !,
    Values = [V|Vs],
    values_for(Pairs, K, Vs, Rest).
values_for(Rest, _, [], Rest).

transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Ks, Vs),
    pairs_keys_values(Flipped, Vs, Ks),
    keysort(Flipped, Transposed).

map_list_to_pairs(KeyOf, Values, Pairs) :-
    maplist(KeyOf, Values, Keys),
    pairs_keys_values(Pairs, Keys, Values).
