% Maps as red-black trees: t(Nil, Root), where a node is red(Left, Key, Value, Right) or the same
% with black. Nil is the black node whose Left is ''.
%
% No red node has a red child, and every path down from a node meets equally many black ones. So
% no path is more than twice as long as another.
:- module(rbtrees, [
    rb_new/1, rb_empty/1, is_rbtree/1, rb_lookup/3, rb_in/3, rb_min/3, rb_max/3, rb_next/4,
    rb_previous/4, rb_insert/4, rb_insert_new/4, rb_update/4, rb_update/5, rb_apply/4, rb_delete/3,
    rb_delete/4, rb_del_min/4, rb_del_max/4, rb_visit/2, rb_keys/2, rb_size/2, rb_fold/4, rb_map/2,
    rb_map/3, rb_partial_map/4, rb_clone/3, list_to_rbtree/2, ord_list_to_rbtree/2
]).
:- meta_predicate rb_apply(+, +, 2, -), rb_fold(3, +, +, -), rb_map(+, 1), rb_map(+, 2, -),
    rb_partial_map(+, +, 2, -).

rb_new(Tree) :- rb_empty(Tree).
rb_empty(t(Nil, Nil)) :- Nil = black('', '', '', '').

% It fails for Nil.
node(red(L, K, V, R), L, K, V, R).
node(black(L, K, V, R), L, K, V, R) :- L \== ''.

is_nil(black(L, _, _, _)) :- L == ''.

same_colour(red(_, _, _, _), L, K, V, R, red(L, K, V, R)).
same_colour(black(_, _, _, _), L, K, V, R, black(L, K, V, R)).

blackened(red(L, K, V, R), black(L, K, V, R)).
blackened(black(L, K, V, R), black(L, K, V, R)).

% ---- Looking up

rb_lookup(Key, Value, t(_, Root)) :- lookup(Root, Key, Value).

lookup(Node, Key, Value) :-
    node(Node, L, K, V, R),
    compare(Order, Key, K),
    (   Order == (<) -> lookup(L, Key, Value)
    ;   Order == (>) -> lookup(R, Key, Value)
    ;   Value = V
    ).

rb_in(Key, Value, t(_, Root)) :- within(Root, Key, Value).

within(Node, Key, Value) :-
    node(Node, L, K, V, R),
    ( within(L, Key, Value) ; Key = K, Value = V ; within(R, Key, Value) ).

rb_min(t(_, Root), Key, Value) :- outermost(1, Root, Key-Value).
rb_max(t(_, Root), Key, Value) :- outermost(4, Root, Key-Value).

% Side is the argument to follow: 1 for Left and 4 for Right.
outermost(Side, Node, Entry) :-
    node(Node, _, K, V, _),
    arg(Side, Node, Child),
    ( is_nil(Child) -> Entry = K-V ; outermost(Side, Child, Entry) ).

rb_next(t(_, Root), Key, Next, Value) :- beside(Root, Key, 4, none, Next-Value).
rb_previous(t(_, Root), Key, Previous, Value) :- beside(Root, Key, 1, none, Previous-Value).

% Nearest is the last entry on the way down that lies on that side of Key.
beside(Node, Key, Side, Nearest, Entry) :-
    node(Node, L, K, V, R),
    compare(Order, Key, K),
    (   Order == (=)
    ->  arg(Side, Node, Child),
        Inward is 5 - Side,
        ( is_nil(Child) -> Entry = Nearest ; outermost(Inward, Child, Entry) )
    ;   ( Order == (<) -> Child = L, Passed = 4 ; Child = R, Passed = 1 ),
        ( Passed == Side -> Nearer = K-V ; Nearer = Nearest ),
        beside(Child, Key, Side, Nearer, Entry)
    ).

% ---- Adding and changing

rb_insert(Tree0, Key, Value, Tree) :- insert(Tree0, Key, Value, replace, Tree).
rb_insert_new(Tree0, Key, Value, Tree) :- insert(Tree0, Key, Value, refuse, Tree).

insert(t(Nil, Root0), Key, Value, IfThere, t(Nil, Root)) :-
    inserted(Root0, Key, Value, IfThere, Root1),
    blackened(Root1, Root).

% The new node is red. If its parent is too, the black node above them mends that.
inserted(Node, Key, Value, IfThere, New) :-
    (   node(Node, L, K, V, R)
    ->  compare(Order, Key, K),
        (   Order == (<)
        ->  inserted(L, Key, Value, IfThere, L1),
            ( rotated_left(L1, K, V, R, Top) -> New = Top ; same_colour(Node, L1, K, V, R, New) )
        ;   Order == (>)
        ->  inserted(R, Key, Value, IfThere, R1),
            ( rotated_right(R1, K, V, L, Top) -> New = Top ; same_colour(Node, L, K, V, R1, New) )
        ;   IfThere == replace,
            same_colour(Node, L, K, Value, R, New)
        )
    ;   New = red(Node, Key, Value, Node)
    ).

% The first argument is a red child with a red child of its own, on that side of the key.
rotated_left(red(red(A, K1, V1, B), K2, V2, C), K3, V3, D,
             red(black(A, K1, V1, B), K2, V2, black(C, K3, V3, D))).
rotated_left(red(A, K1, V1, red(B, K2, V2, C)), K3, V3, D,
             red(black(A, K1, V1, B), K2, V2, black(C, K3, V3, D))).

rotated_right(red(red(B, K2, V2, C), K3, V3, D), K1, V1, A,
              red(black(A, K1, V1, B), K2, V2, black(C, K3, V3, D))).
rotated_right(red(B, K2, V2, red(C, K3, V3, D)), K1, V1, A,
              red(black(A, K1, V1, B), K2, V2, black(C, K3, V3, D))).

rb_update(Tree0, Key, New, Tree) :- rb_update(Tree0, Key, _, New, Tree).
rb_update(t(Nil, Root0), Key, Old, New, t(Nil, Root)) :- updated(Root0, Key, Old, New, Root).

updated(Node0, Key, Old, New, Node) :-
    node(Node0, L, K, V, R),
    compare(Order, Key, K),
    (   Order == (<) -> same_colour(Node0, L1, K, V, R, Node), updated(L, Key, Old, New, L1)
    ;   Order == (>) -> same_colour(Node0, L, K, V, R1, Node), updated(R, Key, Old, New, R1)
    ;   Old = V, same_colour(Node0, L, K, New, R, Node)
    ).

rb_apply(Tree0, Key, Goal, Tree) :- rb_update(Tree0, Key, Old, New, Tree), call(Goal, Old, New).

rb_partial_map(Tree0, Keys, Goal, Tree) :- foldl(applied(Goal), Keys, Tree0, Tree).

applied(Goal, Key, Tree0, Tree) :- rb_apply(Tree0, Key, Goal, Tree).

list_to_rbtree(Pairs, Tree) :-
    must_be(list, Pairs),
    rb_empty(Empty),
    foldl(with_pair, Pairs, Empty, Tree).

ord_list_to_rbtree(Pairs, Tree) :- list_to_rbtree(Pairs, Tree).

with_pair(Key-Value, Tree0, Tree) :- rb_insert(Tree0, Key, Value, Tree).

% ---- Deleting

rb_delete(Tree0, Key, Tree) :- rb_delete(Tree0, Key, _, Tree).
rb_delete(Tree0, Key, Value, Tree) :- remove(Tree0, key(Key), _-Value, Tree).
rb_del_min(Tree0, Key, Value, Tree) :- remove(Tree0, min, Key-Value, Tree).
rb_del_max(Tree0, Key, Value, Tree) :- remove(Tree0, max, Key-Value, Tree).

remove(t(Nil, Root0), Target, Entry, t(Nil, Root)) :- removed(Root0, Target, Entry, Root, _).

% Height is `lower` if the paths through New have one black node fewer than before, and else `same`.
removed(Node, Target, Entry, New, Height) :-
    node(Node, L, K, V, R),
    way_to(Target, L, K, R, Order),
    (   Order == (<)
    ->  removed(L, Target, Entry, L1, Below),
        mended_left(Below, Node, L1, K, V, R, New, Height)
    ;   Order == (>)
    ->  removed(R, Target, Entry, R1, Below),
        mended_right(Below, Node, L, K, V, R1, New, Height)
    ;   Entry = K-V,
        (   is_nil(L) -> bypassed(Node, R, New, Height)
        ;   is_nil(R) -> bypassed(Node, L, New, Height)
        ;   removed(R, min, Next-Value, R1, Below),
            mended_right(Below, Node, L, Next, Value, R1, New, Height)
        )
    ).

way_to(key(Key), _, K, _, Order) :- compare(Order, Key, K).
way_to(min, L, _, _, Order) :- ( is_nil(L) -> Order = (=) ; Order = (<) ).
way_to(max, _, _, R, Order) :- ( is_nil(R) -> Order = (=) ; Order = (>) ).

bypassed(Node, Child, New, Height) :-
    (   Child = red(L, K, V, R) -> New = black(L, K, V, R), Height = same
    ;   New = Child, without_one_black(Node, Height)
    ).

% A red node can make up for a lost black one by turning black.
without_one_black(red(_, _, _, _), same).
without_one_black(black(_, _, _, _), lower).

% Joins L and R in place of Node. If L has become lower, it borrows a node from R or lowers R too.
mended_left(same, Node, L, K, V, R, New, same) :- same_colour(Node, L, K, V, R, New).
mended_left(lower, Node, L, K, V, R, New, Height) :-
    node(R, Near, RK, RV, Far),
    (   R = red(_, _, _, _)
    ->  mended_left(lower, R, L, K, V, Near, Inner, Height),
        New = black(Inner, RK, RV, Far)
    ;   Far = red(A, FK, FV, B)
    ->  mended_left(same, Node, black(L, K, V, Near), RK, RV, black(A, FK, FV, B), New, Height)
    ;   Near = red(A, NK, NV, B)
    ->  mended_left(same, Node, black(L, K, V, A), NK, NV, black(B, RK, RV, Far), New, Height)
    ;   New = black(L, K, V, red(Near, RK, RV, Far)),
        without_one_black(Node, Height)
    ).

mended_right(same, Node, L, K, V, R, New, same) :- same_colour(Node, L, K, V, R, New).
mended_right(lower, Node, L, K, V, R, New, Height) :-
    node(L, Far, LK, LV, Near),
    (   L = red(_, _, _, _)
    ->  mended_right(lower, L, Near, K, V, R, Inner, Height),
        New = black(Far, LK, LV, Inner)
    ;   Far = red(A, FK, FV, B)
    ->  mended_right(same, Node, black(A, FK, FV, B), LK, LV, black(Near, K, V, R), New, Height)
    ;   Near = red(A, NK, NV, B)
    ->  mended_right(same, Node, black(Far, LK, LV, A), NK, NV, black(B, K, V, R), New, Height)
    ;   New = black(red(Far, LK, LV, Near), K, V, R),
        without_one_black(Node, Height)
    ).

% ---- Whole trees

rb_visit(t(_, Root), Pairs) :- entries(Root, Found, []), Pairs = Found.

entries(Node) --> ( { node(Node, L, K, V, R) } -> entries(L), [K-V], entries(R) ; [] ).

rb_keys(Tree, Keys) :- rb_visit(Tree, Pairs), pairs_keys(Pairs, Keys).
rb_size(Tree, Size) :- rb_visit(Tree, Pairs), length(Pairs, Size).
rb_fold(Goal, Tree, State0, State) :- rb_visit(Tree, Pairs), foldl(Goal, Pairs, State0, State).
rb_map(Tree, Goal) :- rb_visit(Tree, Pairs), pairs_values(Pairs, Values), maplist(Goal, Values).
rb_map(t(Nil, Root0), Goal, t(Nil, Root)) :- mapped(Root0, Goal, Root).

mapped(Node0, Goal, Node) :-
    (   node(Node0, L0, K, V0, R0)
    ->  same_colour(Node0, L, K, V, R, Node),
        mapped(L0, Goal, L),
        call(Goal, V0, V),
        mapped(R0, Goal, R)
    ;   Node = Node0
    ).

rb_clone(Tree0, Tree, Pairs) :- rb_map(Tree0, anything, Tree), rb_visit(Tree, Pairs).

anything(_, _).

is_rbtree(Tree) :-
    subsumes_term(t(_, black(_, _, _, _)), Tree),
    Tree = t(_, Root),
    black_height(Root, _),
    rb_keys(Tree, Keys),
    is_ordset(Keys).

black_height(Node, Height) :-
    nonvar(Node),
    (   is_nil(Node)
    ->  Height = 0
    ;   node(Node, L, _, _, R),
        black_height(L, Below),
        black_height(R, Below),
        (   Node = red(_, _, _, _)
        ->  Node = red(black(_, _, _, _), _, _, black(_, _, _, _)),
            Height = Below
        ;   Height is Below + 1
        )
    ).
