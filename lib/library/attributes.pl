% Attributed variables, and the coroutines built on them.
%
% A solver in C++ keeps a sealed record in place of a variable's list of attributes. The part that
% makes such records defines '$sealed_bound'(Record, Value) and '$sealed_goals'(Variables, Goals).
:- module(attributes, [
    put_attr/3, get_attr/3, del_attr/2, del_attrs/1, term_attvars/2, copy_term/3,
    get_attrs/2, put_attrs/2, freeze/2, frozen/2, when/2, dif/2, '$wake'/1, '$residue'/3,
    '$reviver'/2, '$revive'/2
]).
:- meta_predicate freeze(?, 0), when(+, 0).

get_attr(Var, Module, Value) :-
    ( atom(Module) -> true ; must_be(atom, Module) ),
    '$get_attributes'(Var, Pairs),
    lookup(Pairs, Module, Value).

lookup([Key-Found|Pairs], Module, Value) :-
    ( Key == Module -> Value = Found ; lookup(Pairs, Module, Value) ).

put_attr(Var, Module, Value) :-
    ( atom(Module), var(Var) -> true ; must_be(var, Var), must_be(atom, Module) ),
    '$get_attributes'(Var, Pairs0),
    replaced(Pairs0, Module, [Module-Value|Rest], Rest, Pairs),
    '$put_attributes'(Var, Pairs).

del_attr(Var, Module) :-
    (   get_attr(Var, Module, _)
    ->  '$get_attributes'(Var, Pairs0),
        replaced(Pairs0, Module, Rest, Rest, Pairs),
        '$put_attributes'(Var, Pairs)
    ;   true
    ).

% Puts the list New, which ends in Rest, in the place of a module's pair or else at the end.
replaced([], _, New, [], New).
replaced([Key-Value|Pairs0], Module, New, Rest, Pairs) :-
    (   Key == Module
    ->  Pairs = New,
        Rest = Pairs0
    ;   Pairs = [Key-Value|More],
        replaced(Pairs0, Module, New, Rest, More)
    ).

del_attrs(Var) :- ( attvar(Var) -> '$put_attributes'(Var, []) ; true ).

get_attrs(Var, Chain) :-
    attvar(Var),
    '$get_attributes'(Var, Pairs),
    chained(Pairs, Chain).

put_attrs(Var, Chain) :-
    must_be(acyclic, Chain),
    ( unchained(Chain, Pairs) -> '$put_attributes'(Var, Pairs) ; type_error(attributes, Chain) ).

chained([], []).
chained([Module-Value|Pairs], att(Module, Value, Chain)) :- chained(Pairs, Chain).

unchained(Chain, Pairs) :-
    nonvar(Chain),
    (   Chain = att(Module, Value, Rest)
    ->  atom(Module),
        Pairs = [Module-Value|More],
        unchained(Rest, More)
    ;   Chain == [],
        Pairs = []
    ).

term_attvars(Term, Variables) :-
    reachable(Term, Pairs, _),
    pairs_keys(Pairs, Variables).

% Variable-Attributes for each variable that Term leads to, and the solver's goals for them. Those
% goals may lead to more variables, with attributes of their own.
reachable(Term, Pairs, Goals) :-
    '$term_attributes'(Term, Found),
    (   member(Var-_, Found), '$has_sealed_record'(Var)
    ->  reachable_from(Found, Pairs, Goals)
    ;   Pairs = Found,
        Goals = []
    ).

reachable_from(Known, Pairs, Goals) :-
    pairs_keys(Known, Variables),
    '$sealed_goals'(Variables, Found),
    '$term_attributes'(Variables-Found, More),
    ( same_length(Known, More) -> Pairs = Known, Goals = Found ; reachable_from(More, Pairs, Goals) ).

% Copied together with Term and then called, Goal gives the copy the attributes that Term has.
'$reviver'(Term, system:'$revive'(Pairs, Goals)) :- reachable(Term, Pairs, Goals).

'$revive'(Pairs, Goals) :- maplist(revive, Pairs), maplist(call, Goals).

revive(Value-Attributes) :- '$put_attributes'(Var, Attributes), Var = Value.

% The machine calls this with Attributes-Value for each variable that was bound.
'$wake'([]).
'$wake'([Attributes-Value|Bindings]) :-
    (   Attributes = [_|_]
    ->  run_hooks(Attributes, Value)
    ;   arg(1, Attributes, Pairs),
        '$sealed_bound'(Attributes, Value),
        run_hooks(Pairs, Value)
    ),
    '$wake'(Bindings).

run_hooks([], _).
run_hooks([Module-Attribute|Pairs], Value) :-
    hook(Module, Attribute, Value),
    run_hooks(Pairs, Value).

hook(freeze, Goal, Value) :- !,
    ( var(Value) -> frozen_too(Value, Goal) ; call(Goal) ).
hook('$watchers', Watchers, _) :- !,
    review_all(Watchers).
hook(Module, Attribute, Value) :-
    Module:attr_unify_hook(Attribute, Value).

freeze(Var, Goal) :- ( var(Var) -> frozen_too(Var, Goal) ; call(Goal) ).

% Each goal keeps a call/1 of its own, so that a cut in one leaves the others alone.
frozen_too(Var, Goal) :-
    (   get_attr(Var, freeze, Earlier)
    ->  put_attr(Var, freeze, both(Earlier, Goal))
    ;   put_attr(Var, freeze, Goal)
    ).

both(First, Second) :- call(First), call(Second).

frozen(Term, Goal) :-
    reachable(Term, Pairs, Solvers),
    term_variables(Pairs-Solvers, Variables),
    findall(Bare, ( goals_for(Pairs, Solvers, Found), copy_term_nat(Variables-Found, Bare) ),
            [Copies-Goals]),
    maplist(original, Copies, Variables),
    conjunction(Goals, Goal).

% A variable that was bound while the goals were listed is a mark, such as a watcher's Done.
original(Copy, Var) :- ( var(Copy), \+ attvar(Copy) -> Copy = Var ; true ).

conjunction([], true).
conjunction([Goal|Goals], All) :-
    ( Goals == [] -> All = Goal ; All = (Goal, Rest), conjunction(Goals, Rest) ).

% dif/2 and when/2 leave watcher(Done, Goal) on the variables that could decide them. When one is
% bound, the watcher is done, and its goal is posted afresh.
watch(Variables, Goal) :- watch_each(Variables, watcher(_, Goal)).

watch_each([], _).
watch_each([Var|Variables], Watcher) :-
    ( get_attr(Var, '$watchers', Old) -> undone(Old, Others) ; Others = [] ),
    put_attr(Var, '$watchers', [Watcher|Others]),
    watch_each(Variables, Watcher).

undone([watcher(Done, _)|Watchers], Rest) :- nonvar(Done), !, undone(Watchers, Rest).
undone(Watchers, Watchers).

review_all([]).
review_all([watcher(Done, Goal)|Earlier]) :-
    review_all(Earlier),
    ( var(Done) -> Done = true, call(Goal) ; true ).

dif(A, B) :-
    (   unifiable(A, B, Bindings)
    ->  (   length(Bindings, Count), Count > 50
        ->  one_differs(Bindings, dif(A, B))
        ;   deciders(Bindings, Variables),
            Variables \== [],
            watch(Variables, dif(A, B))
        )
    ;   true
    ).

% Posting afresh is quadratic for large terms, so there only one equation at a time is watched.
one_differs([A = B|Others], Shown) :-
    (   unifiable(A, B, Bindings)
    ->  append(Bindings, Others, Open),
        (   Bindings = [First|_]
        ->  deciders([First], Variables),
            watch(Variables, one_differs(Open, Shown))
        ;   one_differs(Open, Shown)
        )
    ;   true
    ).

deciders([], []).
deciders([Var = Value|Bindings], [Var|Variables]) :-
    ( var(Value) -> Variables = [Value|Rest] ; Variables = Rest ),
    deciders(Bindings, Rest).

when(Condition, Goal) :-
    must_be(acyclic, Condition),
    check_condition(Condition),
    await(Condition, Goal).

check_condition(Condition) :-
    (   var(Condition) -> instantiation_error(Condition)
    ;   ( Condition = (A, B) ; Condition = (A ; B) ) -> check_condition(A), check_condition(B)
    ;   memberchk(Condition, [nonvar(_), ground(_), ?=(_, _)]) -> true
    ;   domain_error(when_condition, Condition)
    ).

await(ground(Term), Goal) :- !,
    all_ground([Term], Term, Goal).
await(Condition, Goal) :-
    blockers(Condition, Variables),
    ( Variables == [] -> call(Goal) ; watch(Variables, await(Condition, Goal)) ).

% No part is scanned twice.
all_ground([], _, Goal) :- call(Goal).
all_ground([Part|Parts], Term, Goal) :-
    (   var(Part)
    ->  watch([Part], all_ground([Part|Parts], Term, Goal))
    ;   term_variables(Part, Variables),
        append(Variables, Parts, Open),
        all_ground(Open, Term, Goal)
    ).

% Variables of which one must be bound before the condition can hold; none if it holds.
blockers(nonvar(X), Variables) :- ( var(X) -> Variables = [X] ; Variables = [] ).
blockers(ground(X), Variables) :-
    ( term_variables(X, [First|_]) -> Variables = [First] ; Variables = [] ).
blockers(?=(A, B), Variables) :-
    ( unifiable(A, B, Bindings) -> deciders(Bindings, Variables) ; Variables = [] ).
blockers((A, B), Variables) :-
    blockers(A, First), ( First == [] -> blockers(B, Variables) ; Variables = First ).
blockers((A ; B), Variables) :-
    blockers(A, First),
    blockers(B, Second),
    ( ( First == [] ; Second == [] ) -> Variables = [] ; append(First, Second, Variables) ).

copy_term(Term, Copy, Goals) :-
    reachable(Term, Pairs, Solvers),
    findall(Bare, ( goals_for(Pairs, Solvers, Found), copy_term_nat(Term-Found, Bare) ),
            [Copy-Goals]).

'$residue'(Term, Copy, Goals) :- copy_term(Term, Copy, Goals), !.

% It marks watchers as done, so that each is given once; the caller undoes that.
goals_for(Pairs, Solvers, Goals) :- foldl(variable_goals, Pairs, Goals, Solvers).

variable_goals(Var-Attributes) --> foldl(attribute_goal(Var), Attributes).

attribute_goal(Var, freeze-Goal) --> !, frozen_goals(Goal, Var).
attribute_goal(_, '$watchers'-Watchers) -->
    !, { reverse(Watchers, InOrder) }, foldl(watcher_goal, InOrder).
attribute_goal(Var, Module-_) -->
    { current_predicate(Module:attribute_goals/3) },
    call(Module:attribute_goals(Var)), !.
attribute_goal(Var, Module-Value) --> [put_attr(Var, Module, Value)].

frozen_goals(both(First, Second), Var) --> !, frozen_goals(First, Var), frozen_goals(Second, Var).
frozen_goals(Goal, Var) --> { shown(Goal, Plain) }, [freeze(Var, Plain)].

watcher_goal(watcher(Done, _)) --> { nonvar(Done) }, !.
watcher_goal(watcher(true, await(Condition, Goal))) -->
    !, { shown(Goal, Plain) }, [when(Condition, Plain)].
watcher_goal(watcher(true, all_ground(_, Term, Goal))) --> !,
    watcher_goal(watcher(_, await(ground(Term), Goal))).
watcher_goal(watcher(true, one_differs(_, Goal))) --> !, [Goal].
watcher_goal(watcher(true, Goal)) --> [Goal].

shown(Goal, Plain) :- ( Goal = user:Inner -> Plain = Inner ; Plain = Goal ).
