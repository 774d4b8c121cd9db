% Counts, sums and extremes over all solutions.
:- module(aggregate, [
    aggregate_all/3, aggregate_all/4, aggregate/3, aggregate/4, foreach/2, free_variables/4,
    '$instances'/4
]).
:- meta_predicate aggregate_all(?, 0, -), aggregate_all(?, ?, 0, -),
    aggregate(?, ^, -), aggregate(?, ?, ^, -), foreach(0, 0), '$instances'(0, ?, -, -).

aggregate_all(Spec, Goal, Result) :-
    template(Spec, Item),
    (   is_total(Spec)
    ->  '$sum_all'(Item, Goal, Result)
    ;   extreme(Spec, Order, Pair, Best, Found)
    ->  best(Order, Pair, Goal, Best),
        Result = Found
    ;   findall(Item, Goal, Items),
        summary(Spec, Items, Result)
    ).

% The Key-Witness of a solution, and the result if that is the best.
extreme(max(X), >, X-[], Max-_, Max).
extreme(min(X), <, X-[], Min-_, Min).
extreme(max(X, Witness), >, X-Witness, Max-Found, max(Max, Found)).
extreme(min(X, Witness), <, X-Witness, Min-Found, min(Min, Found)).

is_total(count).
is_total(count(_)).
is_total(sum(_)).

aggregate_all(Spec, Discriminator, Goal, Result) :-
    template(Spec, Item),
    findall(Discriminator-Item, Goal, Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Items),
    summary(Spec, Items, Result).

aggregate(Spec, Goal, Result) :-
    template(Spec, Item),
    bagof(Item, Goal, Items),
    summary(Spec, Items, Result).

aggregate(Spec, Discriminator, Goal, Result) :-
    template(Spec, Item),
    setof(Discriminator-Item, Goal, Pairs),
    pairs_values(Pairs, Items),
    summary(Spec, Items, Result).

template(Spec, Item) :-
    must_be(callable, Spec),
    (   operation(Spec, Item)
    ->  true
    ;   Spec =.. [_, First|Others],
        maplist(nonvar, [First|Others]),
        maplist(operation, [First|Others], Item)
    ->  true
    ;   domain_error(aggregate_template, Spec)
    ).

operation(count, 1).
operation(count(_), 1).
operation(sum(X), X).
operation(bag(X), X).
operation(set(X), X).
operation(max(X), X).
operation(min(X), X).
operation(max(X, Witness), X-Witness).
operation(min(X, Witness), X-Witness).

summary(count, Items, Count) :- !, length(Items, Count).
summary(count(_), Items, Count) :- !, length(Items, Count).
summary(sum(_), Items, Sum) :- !, sum_list(Items, Sum).
summary(bag(_), Items, Bag) :- !, Bag = Items.
summary(set(_), Items, Set) :- !, sort(Items, Set).
summary(Spec, Items, Result) :-
    functor(Spec, Name, Arity),
    functor(General, Name, Arity),
    extreme(General, Order, Pair, Best, Found), !,
    operation(General, Item),
    best(Order, Pair, member(Item, Items), Best),
    Result = Found.
summary(Spec, Rows, Result) :-
    Spec =.. [Name|Specs],
    columns(Specs, Rows, Values),
    Result =.. [Name|Values].

columns([], _, []).
columns([Spec|Specs], Rows, [Value|Values]) :-
    maplist(first_and_rest, Rows, Column, Rests),
    summary(Spec, Column, Value),
    columns(Specs, Rests, Values).

first_and_rest([First|Rest], First, Rest).

% By value if all the keys can be evaluated, and else in the standard order. That is known only at
% the end, so the best so far is kept both ways, each as leader(HasOne, Key, Witness).
best(Order, Key-Witness, Goal, Best) :-
    ByValue = leader(false, [], []),
    AsWritten = leader(false, [], []),
    Keys = keys(numbers),
    (   call(Goal),
        offer(Key, Witness, Order, Keys, ByValue, AsWritten),
        fail
    ;   ( arg(1, Keys, terms) -> Leader = AsWritten ; Leader = ByValue ),
        Leader = leader(true, BestKey, BestWitness),
        Best = BestKey-BestWitness
    ).

% Keys says what they have been so far: numbers, expressions or terms. The two leaders are the same
% while there are only numbers, so then just one is kept.
offer(Key, Witness, Order, Keys, ByValue, AsWritten) :-
    arg(1, Keys, Kind),
    (   Kind == numbers, number(Key)
    ->  challenge(ByValue, Order, Key, Witness)
    ;   Kind == numbers
    ->  forall(ByValue = leader(true, K, W), challenge(AsWritten, Order, K, W)),
        nb_setarg(1, Keys, expressions),
        offer(Key, Witness, Order, Keys, ByValue, AsWritten)
    ;   challenge(AsWritten, Order, Key, Witness),
        (   Kind == terms -> true
        ;   catch(Value is Key, error(type_error(evaluable, _), _), fail)
        ->  challenge(ByValue, Order, Value, Witness)
        ;   nb_setarg(1, Keys, terms)
        )
    ).

challenge(Leader, Order, Key, Witness) :-
    (   Leader = leader(true, Old, _), \+ compare(Order, Key, Old)
    ->  true
    ;   nb_setarg(1, Leader, true),
        nb_setarg(2, Leader, Key),
        nb_setarg(3, Leader, Witness)
    ).

foreach(Generator, Goal) :-
    '$instances'(Generator, Goal, Common, Instances),
    call_instances(Instances, Common).

call_instances([], _).
call_instances([Common-Goal|Instances], Common) :- call(Goal), call_instances(Instances, Common).

% A copy of Common-Term for each solution. Common has the variables that Term does not share with
% Generator. Their copies have no attributes, which unifying them with Common would double.
'$instances'(Generator, Term, Common, Instances) :-
    term_variables(Generator, Own),
    term_variables(Own-Term, All),
    append(Own, Common, All),
    (   ( Common == [] ; '$term_attributes'(Common, []) )
    ->  Instance = Common-Term
    ;   copy_term_nat(Own-(Common-Term), Own-Instance)
    ),
    findall(Instance, Generator, Instances).

free_variables(Goal, Template, Known, Variables) :-
    must_be(acyclic, Goal),
    free_in(Goal, Template, Known, Backwards),
    reverse(Backwards, Variables).

% What is inside \+, or bound by ^, bagof/3, setof/3 or findall/3, is not free.
free_in(Term, Bound, Free0, Free) :-
    (   var(Term) -> ( sub_var(Term, Bound-Free0) -> Free = Free0 ; Free = [Term|Free0] )
    ;   ( Term = (\+ _) ; Term = not(_) ) -> Free = Free0
    ;   Term = Own^Inner -> free_in(Inner, Own-Bound, Free0, Free)
    ;   ( Term = bagof(Own, Inner, List) ; Term = setof(Own, Inner, List) )
    ->  free_in(Inner-List, Own-Bound, Free0, Free)
    ;   Term = findall(_, _, List) -> free_in(List, Bound, Free0, Free)
    ;   Term =.. [_|Arguments], foldl(free_given(Bound), Arguments, Free0, Free)
    ).

free_given(Bound, Term, Free0, Free) :- free_in(Term, Bound, Free0, Free).
