% bagof/3 and setof/3 (ISO 8.10).
%
% The free variables of a goal are those that are neither in the template nor to the left of a ^.
% Together they make the witness. Every solution is collected as Witness-Template; sorting brings
% equal witnesses together, and each such group is one answer.
:- module(solutions, [bagof/3, setof/3, '$start_bag'/7, '$finish_bag'/4]).
:- meta_predicate bagof(?, ^, -), setof(?, ^, -).

bagof(Template, Goal, Bag) :- bag(bagof, Template, Goal, Bag).
setof(Template, Goal, Set) :- bag(setof, Template, Goal, Set).

bag(Kind, Template, Quantified, Result) :-
    unquantified(Quantified, 0, Goal, Template, Bound),
    '$start_bag'(Kind, Result, Template, Bound, Goal, Witness, Item),
    findall(Item, Goal, Items),
    '$finish_bag'(Kind, Witness, Items, Result).

% The witness is [] if no variable is free.
'$start_bag'(Kind, Result, Template, Bound, Goal, Witness, Item) :-
    (   '$iso', '$skip_list'(_, Result, Tail), nonvar(Tail), Tail \== []
    ->  throw(error(type_error(list, Result), context(Kind/3, _)))
    ;   true
    ),
    term_variables(Bound, Old),
    term_variables(Old-Goal, All),
    after(Old, All, Free),
    (   Free == []
    ->  Witness = [], Item = Template
    ;   ( Free = [Witness] -> true ; Witness =.. [v|Free] ),
        Item = Witness-Template
    ).

'$finish_bag'(Kind, Witness, Items, Result) :-
    Items \== [],
    (   Witness == []
    ->  Bag = Items
    ;   groups(Items, [Group|Groups]),
        pick(Groups, Group, Witness-Bag)
    ),
    ( Kind == setof -> sort(Bag, Result) ; Result = Bag ).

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
