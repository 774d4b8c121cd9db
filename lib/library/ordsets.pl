% Sets as lists in the standard order, with no element twice.
:- module(ordsets, [
    is_ordset/1, list_to_ord_set/2, ord_empty/1, ord_memberchk/2, ord_add_element/3, ord_insert/3,
    ord_del_element/3, ord_selectchk/3, ord_subset/2, ord_seteq/2, ord_disjoint/2, ord_intersect/2,
    ord_intersect/3, ord_intersection/2, ord_intersection/3, ord_intersection/4, ord_subtract/3,
    ord_union/2, ord_union/3, ord_union/4, ord_symdiff/3
]).

is_ordset(List) :- is_list(List), sort(List, Sorted), Sorted == List.
list_to_ord_set(List, Set) :- sort(List, Set).
ord_empty([]).
ord_seteq(A, B) :- A == B.

ord_memberchk(X, [Y|Ys]) :-
    compare(Order, X, Y),
    ( Order == (>) -> ord_memberchk(X, Ys) ; Order == (=) ).

% Merges two sets. The flags keep what is only in the first, in both, and only in the second.
merged([], Ys, keep(_, _, Right), Set) :- kept(Right, Ys, Set).
merged([X|Xs], Ys0, Keep, Set) :-
    Keep = keep(Left, Both, Right),
    (   Ys0 = [Y|Ys]
    ->  compare(Order, X, Y),
        (   Order == (<) -> added(Left, X, Rest, Set), merged(Xs, Ys0, Keep, Rest)
        ;   Order == (>) -> added(Right, Y, Rest, Set), merged([X|Xs], Ys, Keep, Rest)
        ;   added(Both, X, Rest, Set), merged(Xs, Ys, Keep, Rest)
        )
    ;   Ys0 == [],
        kept(Left, [X|Xs], Set)
    ).

added(yes, X, Rest, [X|Rest]).
added(no, _, Rest, Rest).

kept(yes, Set, Set).
kept(no, _, []).

ord_union(A, B, Set) :- merged(A, B, keep(yes, yes, yes), Set).
ord_intersection(A, B, Set) :- merged(A, B, keep(no, yes, no), Set).
ord_subtract(A, B, Set) :- merged(A, B, keep(yes, no, no), Set).
ord_symdiff(A, B, Set) :- merged(A, B, keep(yes, no, yes), Set).

ord_add_element(Set0, X, Set) :- ord_union(Set0, [X], Set).
ord_insert(Set0, X, Set) :- ord_union(Set0, [X], Set).
ord_del_element(Set0, X, Set) :- ord_subtract(Set0, [X], Set).
ord_subset(A, B) :- ord_subtract(A, B, []).
ord_disjoint(A, B) :- ord_intersection(A, B, []).
ord_intersect(A, B) :- ord_intersection(A, B, [_|_]).
ord_intersect(A, B, Set) :- ord_intersection(A, B, Set).
ord_intersection(A, B, Set, OnlyInB) :- ord_intersection(A, B, Set), ord_subtract(B, A, OnlyInB).
ord_union(A, B, Set, OnlyInB) :- ord_union(A, B, Set), ord_subtract(B, A, OnlyInB).
ord_union(Sets, Set) :- append(Sets, All), sort(All, Set).

ord_selectchk(X, Set0, Set) :-
    (   is_list(Set0)
    ->  ord_memberchk(X, Set0),
        ord_del_element(Set0, X, Set)
    ;   must_be(list, Set),
        \+ ord_memberchk(X, Set),
        ord_add_element(Set, X, Set0)
    ).

ord_intersection([First|Sets], Set) :- foldl(ord_intersection, Sets, First, Set).
