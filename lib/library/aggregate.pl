% Counts, sums and extremes over all solutions.
:- module(aggregate, [aggregate_all/3, aggregate_all/4, aggregate/3, aggregate/4, foreach/2]).
:- meta_predicate aggregate_all(?, 0, -), aggregate_all(?, ?, 0, -),
    aggregate(?, ^, -), aggregate(?, ?, ^, -), foreach(0, 0).

aggregate_all(Spec, Goal, Result) :-
    template(Spec, Item),
    (   is_total(Spec)
    ->  '$sum_all'(Item, Goal, Result)
    ;   findall(Item, Goal, Items),
        summary(Spec, Items, Result)
    ).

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
summary(max(_), Items, Max) :- !, pairs_keys(Pairs, Items), best(>, Pairs, Max-_).
summary(min(_), Items, Min) :- !, pairs_keys(Pairs, Items), best(<, Pairs, Min-_).
summary(max(_, _), Pairs, Result) :- !, best(>, Pairs, Max-Witness), Result = max(Max, Witness).
summary(min(_, _), Pairs, Result) :- !, best(<, Pairs, Min-Witness), Result = min(Min, Witness).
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

% By value if the keys can be evaluated, and else in the standard order.
best(Order, Pairs, Best) :-
    catch(maplist(evaluated, Pairs, Keyed), error(type_error(evaluable, _), _), Keyed = Pairs),
    Keyed = [First|Others],
    foldl(better(Order), Others, First, Best).

evaluated(Expression-Witness, Value-Witness) :- Value is Expression.

better(Order, Key-Witness, Key0-Witness0, Best) :-
    ( compare(Order, Key, Key0) -> Best = Key-Witness ; Best = Key0-Witness0 ).

% The variables that Goal does not share with Generator are common to all its instances.
foreach(Generator, Goal) :-
    term_variables(Generator, Own),
    term_variables(Own-Goal, All),
    append(Own, Common, All),
    findall(Common-Goal, Generator, Instances),
    maplist(call_instance(Common), Instances).

call_instance(Common, Common-Goal) :- call(Goal).
