% Maps from keys to values, as AVL trees: t, or t(Key, Value, Balance, Left, Right).
% Balance is <, - or >, as the left side is deeper than, level with or shallower than the right.
:- module(assoc, [
    empty_assoc/1, is_assoc/1, get_assoc/3, get_assoc/5, put_assoc/4, gen_assoc/3, list_to_assoc/2,
    ord_list_to_assoc/2, assoc_to_list/2, assoc_to_keys/2, assoc_to_values/2, map_assoc/2,
    map_assoc/3, min_assoc/3, max_assoc/3, del_assoc/4, del_min_assoc/4, del_max_assoc/4
]).
:- meta_predicate map_assoc(1, ?), map_assoc(2, ?, ?).

empty_assoc(t).

need_assoc(Tree) :-
    (   var(Tree) -> instantiation_error(Tree)
    ;   Tree = t(_, _, _, _, _) -> true
    ;   Tree == t -> true
    ;   type_error(assoc, Tree)
    ).

is_assoc(Tree) :-
    acyclic_term(Tree),
    height(Tree, _),
    assoc_to_keys(Tree, Keys),
    is_ordset(Keys).

height(Tree, Height) :-
    nonvar(Tree),
    (   Tree = t(_, _, Balance, Left, Right)
    ->  height(Left, L),
        height(Right, R),
        lean(L, R, Expected),
        Balance == Expected,
        Height is max(L, R) + 1
    ;   Tree == t,
        Height = 0
    ).

lean(L, R, Balance) :-
    (   L =:= R -> Balance = (-)
    ;   L =:= R + 1 -> Balance = (<)
    ;   L + 1 =:= R, Balance = (>)
    ).

get_assoc(Key, Tree, Value) :-
    need_assoc(Tree),
    find(Tree, Key, Value).

find(t(K, V, _, Left, Right), Key, Value) :-
    compare(Order, Key, K),
    (   Order == (<) -> find(Left, Key, Value)
    ;   Order == (>) -> find(Right, Key, Value)
    ;   Value = V
    ).

get_assoc(Key, Tree0, Old, Tree, New) :-
    get_assoc(Key, Tree0, Old),
    put_assoc(Key, Tree0, New, Tree).

gen_assoc(Key, Tree, Value) :-
    (   ground(Key)
    ->  get_assoc(Key, Tree, Value)
    ;   assoc_to_list(Tree, Pairs),
        member(Key-Value, Pairs)
    ).

put_assoc(Key, Tree0, Value, Tree) :-
    need_assoc(Tree0),
    insert(Tree0, Key, Value, Result, _),
    Tree = Result.

% The last argument says whether the height changed.
insert(t, Key, Value, t(Key, Value, -, t, t), yes).
insert(t(K, V, B, L, R), Key, Value, Tree, Grew) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  insert(L, Key, Value, L1, Deeper),
        grown(Deeper, <, t(K, V, B, L1, R), Tree, Grew)
    ;   Order == (>)
    ->  insert(R, Key, Value, R1, Deeper),
        grown(Deeper, >, t(K, V, B, L, R1), Tree, Grew)
    ;   Tree = t(K, Value, B, L, R),
        Grew = no
    ).

grown(no, _, Tree, Tree, no).
grown(yes, Side, Tree0, Tree, Grew) :-
    tilted(Side, Tree0, Tree),
    ( Tree0 = t(_, _, -, _, _) -> Grew = yes ; Grew = no ).

shrunk(no, _, Tree, Tree, no).
shrunk(yes, Heavier, Tree0, Tree, Shrank) :-
    tilted(Heavier, Tree0, Tree),
    ( Tree = t(_, _, -, _, _) -> Shrank = yes ; Shrank = no ).

% One side has become one deeper than it was beside the other.
tilted(Side, t(K, V, Balance, L, R), Tree) :-
    (   Balance == (-) -> Tree = t(K, V, Side, L, R)
    ;   Balance \== Side -> Tree = t(K, V, -, L, R)
    ;   Side == (<) -> rotated_right(L, K, V, R, Tree)
    ;   rotated_left(R, K, V, L, Tree)
    ).

rotated_right(t(K1, V1, <, A, B), K, V, C, t(K1, V1, -, A, t(K, V, -, B, C))).
rotated_right(t(K1, V1, -, A, B), K, V, C, t(K1, V1, >, A, t(K, V, <, B, C))).
rotated_right(t(K1, V1, >, A, t(K2, V2, Mid, B, C)), K, V, D,
              t(K2, V2, -, t(K1, V1, BL, A, B), t(K, V, BR, C, D))) :-
    halves(Mid, BL, BR).

rotated_left(t(K1, V1, >, B, C), K, V, A, t(K1, V1, -, t(K, V, -, A, B), C)).
rotated_left(t(K1, V1, -, B, C), K, V, A, t(K1, V1, <, t(K, V, >, A, B), C)).
rotated_left(t(K1, V1, <, t(K2, V2, Mid, B, C), D), K, V, A,
             t(K2, V2, -, t(K, V, BL, A, B), t(K1, V1, BR, C, D))) :-
    halves(Mid, BL, BR).

halves(<, -, >).
halves(-, -, -).
halves(>, <, -).

del_assoc(Key, Tree0, Value, Tree) :-
    need_assoc(Tree0),
    remove(Tree0, Key, Value, Result, _),
    Tree = Result.

remove(t(K, V, B, L, R), Key, Value, Tree, Shrank) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  remove(L, Key, Value, L1, Lower),
        shrunk(Lower, >, t(K, V, B, L1, R), Tree, Shrank)
    ;   Order == (>)
    ->  remove(R, Key, Value, R1, Lower),
        shrunk(Lower, <, t(K, V, B, L, R1), Tree, Shrank)
    ;   Value = V,
        without_root(B, L, R, Tree, Shrank)
    ).

without_root(_, t, R, R, yes) :- !.
without_root(_, L, t, L, yes) :- !.
without_root(>, L, R, Tree, Shrank) :- !,
    min_assoc(R, K, V),
    remove(R, K, _, R1, Lower),
    shrunk(Lower, <, t(K, V, >, L, R1), Tree, Shrank).
without_root(B, L, R, Tree, Shrank) :-
    max_assoc(L, K, V),
    remove(L, K, _, L1, Lower),
    shrunk(Lower, >, t(K, V, B, L1, R), Tree, Shrank).

del_min_assoc(Tree0, Key, Value, Tree) :-
    min_assoc(Tree0, Key, Value),
    del_assoc(Key, Tree0, _, Tree).

del_max_assoc(Tree0, Key, Value, Tree) :-
    max_assoc(Tree0, Key, Value),
    del_assoc(Key, Tree0, _, Tree).

min_assoc(t(K, V, _, L, _), Key, Value) :- ( L == t -> Key-Value = K-V ; min_assoc(L, Key, Value) ).
max_assoc(t(K, V, _, _, R), Key, Value) :- ( R == t -> Key-Value = K-V ; max_assoc(R, Key, Value) ).

list_to_assoc(Pairs, Tree) :-
    keysort(Pairs, Sorted),
    ( from_ordered(Sorted, Built) -> Tree = Built ; domain_error(unique_key_pairs, Pairs) ).

ord_list_to_assoc(Pairs, Tree) :-
    must_be(list, Pairs),
    ( from_ordered(Pairs, Built) -> Tree = Built ; domain_error(key_ordered_pairs, Pairs) ).

from_ordered(Pairs, Tree) :-
    pairs_keys(Pairs, Keys),
    is_ordset(Keys),
    length(Pairs, Count),
    balanced(Count, Pairs, [], Tree, _).

balanced(0, Pairs, Pairs, t, 0) :- !.
balanced(Count, Pairs, Rest, t(K, V, Balance, L, R), Height) :-
    Right is (Count - 1) // 2,
    Left is Count - 1 - Right,
    balanced(Left, Pairs, [K-V|Later], L, HL),
    balanced(Right, Later, Rest, R, HR),
    lean(HL, HR, Balance),
    Height is HL + 1.

assoc_to_list(Tree, Pairs) :-
    need_assoc(Tree),
    in_order(Tree, Pairs, []).

in_order(t, Pairs, Pairs).
in_order(t(K, V, _, L, R), Pairs, Tail) :-
    in_order(L, Pairs, [K-V|Later]),
    in_order(R, Later, Tail).

assoc_to_keys(Tree, Keys) :- assoc_to_list(Tree, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Tree, Values) :- assoc_to_list(Tree, Pairs), pairs_values(Pairs, Values).

map_assoc(Goal, Tree) :- assoc_to_values(Tree, Values), maplist(Goal, Values).

map_assoc(_, t, t).
map_assoc(Goal, t(K, V0, B, L0, R0), t(K, V, B, L, R)) :-
    map_assoc(Goal, L0, L),
    call(Goal, V0, V),
    map_assoc(Goal, R0, R).
