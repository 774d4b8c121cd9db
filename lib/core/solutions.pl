% bagof/3 and setof/3 (ISO 8.10).
%
% The free variables of a goal are those that are neither in the template nor to the left of a ^.
% Together they make the witness. Every solution is collected as Witness-Template; sorting brings
% equal witnesses together, and each such group is one answer.
:- module(solutions, [bagof/3, setof/3]).
:- meta_predicate bagof(?, ^, -), setof(?, ^, -).

bagof(Template, Goal, Bag) :-
    check_result(Bag, bagof/3),
    bag(Template, Goal, Bag).

setof(Template, Goal, Set) :-
    check_result(Set, setof/3),
    bag(Template, Goal, Bag),
    sort(Bag, Set).

check_result(List, Indicator) :-
    (   '$iso', '$skip_list'(_, List, Tail), nonvar(Tail), Tail \== []
    ->  throw(error(type_error(list, List), context(Indicator, _)))
    ;   true
    ).

bag(Template, Quantified, Bag) :-
    unquantified(Quantified, 0, Goal, Template, Bound),
    term_variables(Bound, Old),
    term_variables(Old-Goal, All),
    after(Old, All, Free),
    (   Free == []
    ->  findall(Template, Goal, Bag),
        Bag \== []
    ;   ( Free = [Witness] -> true ; Witness =.. [v|Free] ),
        findall(Witness-Template, Goal, Pairs),
        groups(Pairs, [Group|Groups]),
        pick(Groups, Group, Witness-Bag)
    ).

% The count is there to notice a cycle, without a walk over the whole goal each time.
unquantified(Qualified, Count, Goal, Bound0, Bound) :-
    strip_module(Qualified, Module, Plain),
    (   nonvar(Plain),
        Plain = Variables^Inner
    ->  (   Count =:= 1000, cyclic_term(Plain)
        ->  throw(error(domain_error(acyclic_term, Plain), _))
        ;   true
        ),
        Next is Count + 1,
        unquantified(Module:Inner, Next, Goal, Bound0-Variables, Bound)
    ;   Goal = Module:Plain,
        Bound = Bound0
    ).

after([], List, List).
after([_|Prefix], [_|List], Rest) :- after(Prefix, List, Rest).

% Witnesses that are variants become identical once their variables are shared in order.
groups(Pairs, Groups) :-
    share_variables(Pairs, _),
    keysort(Pairs, Sorted),
    runs(Sorted, Groups).

share_variables([], _).
share_variables([Witness-_|Pairs], Shared) :-
    ( atomic(Witness) -> true ; term_variables(Witness, Variables, _), Variables = Shared ),
    share_variables(Pairs, Shared).

runs([], []).
runs([Witness-Item|Pairs], [Witness-[Item|Items]|Groups]) :-
    run(Pairs, Witness, Items, Rest),
    runs(Rest, Groups).

run([Next-Item|Pairs], Witness, [Item|Items], Rest) :- Next == Witness, !,
    run(Pairs, Witness, Items, Rest).
run(Rest, _, [], Rest).

pick(_, Group, Group).
pick([Next|Groups], _, Group) :- pick(Groups, Next, Group).
