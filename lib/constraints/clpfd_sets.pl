% Asking about domains, and sets of integers as values. Such a set is a list of From-To, in order.
:- module(clpfd_sets, [
    fd_var/1, fd_inf/2, fd_sup/2, fd_size/2, fd_dom/2, fd_degree/2, fd_set/2, in_set/2,
    is_fdset/1, empty_fdset/1, fdset_parts/4, empty_interval/2, fdset_interval/3,
    fdset_singleton/2, fdset_min/2, fdset_max/2, fdset_size/2, list_to_fdset/2, fdset_to_list/2,
    range_to_fdset/2, fdset_to_range/2, fdset_add_element/3, fdset_del_element/3,
    fdset_disjoint/2, fdset_intersect/2, fdset_intersection/3, fdset_member/2, fdset_eq/2,
    fdset_subset/2, fdset_subtract/3, fdset_union/2, fdset_union/3, fdset_complement/2
]).

fd_var(X) :- '$has_sealed_record'(X).
fd_inf(X, Low) :- '$fd_measures'(X, Low, _, _).
fd_sup(X, High) :- '$fd_measures'(X, _, High, _).
fd_size(X, Size) :- '$fd_measures'(X, _, _, Size).
fd_degree(X, Degree) :- '$fd_degree'(X, Degree).
fd_set(X, Set) :- '$fd_ranges'(X, Set).

fd_dom(X, Domain) :-
    ( integer(X) -> Domain = '..'(X, X) ; fd_set(X, Set), as_domain(Set, Domain) ).

in_set(X, Set) :- fdset_to_range(Set, Domain), in(X, Domain).

is_fdset(Term) :- is_list(Term), ground(Term), ( Term == [] -> true ; ranges_above(Term, none) ).

ranges_above([Low-High|Ranges], Last) :-
    ( integer(Low) -> ( Last == none -> true ; Low > Last + 1 ) ; Low == inf, Last == none ),
    (   High == sup -> Ranges == []
    ;   integer(High),
        \+ empty_interval(Low, High),
        ( Ranges == [] -> true ; ranges_above(Ranges, High) )
    ).

set(Term) :- ( is_fdset(Term) -> true ; must_be(ground, Term), type_error(fdset, Term) ).

empty_fdset([]).

empty_interval(Low, High) :- range_to_fdset('..'(Low, High), []).

fdset_parts(Set, Low, High, Rest) :-
    ( var(Set) -> must_be(ground, Low-High-Rest) ; true ),
    Set = [Low-High|Rest],
    is_fdset(Set).

fdset_interval(Set, Low, High) :- fdset_parts(Set, Low, High, []).
fdset_singleton(Set, X) :- fdset_interval(Set, X, X).

fdset_min(Set, Low) :- set(Set), Set = [Low-_|_].
fdset_max(Set, High) :- set(Set), last(Set, _-High).

fdset_size(Set, Size) :- set(Set), foldl(add_size, Set, 0, Size).

add_size(Low-High, Size0, Size) :-
    ( integer(Low), integer(High), integer(Size0) -> Size is Size0 + High - Low + 1 ; Size = sup ).

range_to_fdset(Domain, Set) :- '$fd_domain_ranges'(Domain, Set).

fdset_to_range(Set, Domain) :- set(Set), as_domain(Set, Domain).

as_domain([], '..'(1, 0)).
as_domain([Range|Ranges], Domain) :- as_part(Range, First), foldl(or_part, Ranges, First, Domain).

as_part(Low-High, Part) :- ( Low == High -> Part = Low ; Part = '..'(Low, High) ).

or_part(Range, Domain, Domain \/ Part) :- as_part(Range, Part).

list_to_fdset(List, Set) :-
    must_be(list(integer), List),
    pairs_keys_values(Ranges, List, List),
    normalised(Ranges, Set).

normalised(Ranges, Set) :- as_domain(Ranges, Domain), range_to_fdset(Domain, Set).

fdset_to_list(Set, List) :- findall(X, fdset_member(X, Set), List).

fdset_member(X, Set) :-
    (   var(X)
    ->  ( fdset_size(Set, sup) -> instantiation_error(X) ; true ),
        member(Low-High, Set),
        between(Low, High, X)
    ;   in_set(X, Set)
    ).

fdset_union(Sets, Union) :-
    must_be(list, Sets),
    maplist(set, Sets),
    append(Sets, Ranges),
    normalised(Ranges, Union).

fdset_union(A, B, Union) :- fdset_union([A, B], Union).

fdset_complement(Set, Complement) :- set(Set), gaps(Set, inf, Complement).

gaps([], From, [From-sup]).
gaps([Low-High|Ranges], From, Gaps) :-
    ( Low == inf -> Gaps = More ; To is Low - 1, Gaps = [From-To|More] ),
    ( High == sup -> More = [] ; Next is High + 1, gaps(Ranges, Next, More) ).

fdset_subtract(A, B, Difference) :-
    fdset_complement(A, Outside),
    fdset_union(Outside, B, Lost),
    fdset_complement(Lost, Difference).

fdset_intersection(A, B, Both) :- fdset_complement(B, Outside), fdset_subtract(A, Outside, Both).

fdset_add_element(Set0, X, Set) :- must_be(integer, X), fdset_union(Set0, [X-X], Set).
fdset_del_element(Set0, X, Set) :- must_be(integer, X), fdset_subtract(Set0, [X-X], Set).

fdset_disjoint(A, B) :- fdset_intersection(A, B, []).
fdset_intersect(A, B) :- \+ fdset_disjoint(A, B).
fdset_subset(A, B) :- fdset_subtract(A, B, []).
fdset_eq(A, B) :- set(A), set(B), A == B.
