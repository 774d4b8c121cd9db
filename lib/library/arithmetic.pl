% A program's own arithmetic functions. After `:- arithmetic_function(twice/1)`, clauses that
% load have `Y is twice(X) + 1` rewritten as `A is X, twice(A, B), Y is B + 1`.
:- module(arithmetic, [arithmetic_function/1, arithmetic_expression_value/2, '$with_functions'/2]).
:- meta_predicate arithmetic_function(:), arithmetic_expression_value(:, -).
:- dynamic function/3.

% A built-in function of the same name still wins.
arithmetic_function(Qualified) :-
    strip_module(Qualified, Module, Indicator),
    must_be(ground, Indicator),
    ( Indicator = Name/Arity -> true ; type_error(predicate_indicator, Indicator) ),
    functor(Head, Name, Arity),
    (   ( current_arithmetic_function(Head) ; function(Name, Arity, Module) )
    ->  true
    ;   ( function(_, _, _) -> true ; start_rewriting ),
        assertz(function(Name, Arity, Module))
    ).

start_rewriting :-
    assertz((system:goal_expansion(Goal0, Goal) :- system:'$with_functions'(Goal0, Goal))).

'$with_functions'(Goal0, Goal) :-
    compound(Goal0),
    Goal0 =.. [Name, Left0, Right0],
    memberchk(Name, [is, =:=, =\=, <, =<, >, >=]),
    acyclic_term(Goal0),
    prolog_load_context(module, Module),
    ( Name == is -> Left = Left0, Calls = Later ; plain(Module, Left0, Left, Calls, Later) ),
    plain(Module, Right0, Right, Later, [Test]),
    Calls = [_, _|_],
    Test =.. [Name, Left, Right],
    comma_list(Goal, Calls).

arithmetic_expression_value(Qualified, Value) :-
    strip_module(Qualified, Module, Expression),
    must_be(acyclic, Expression),
    plain(Module, Expression, Plain, Calls, []),
    maplist(call, Calls),
    Value is Plain.

% The list has the goals that give the variables of Plain their values.
plain(Module, Expression, Plain) -->
    (   { \+ callable(Expression) }
    ->  { Plain = Expression }
    ;   { Expression =.. [Name|Arguments] },
        foldl(plain(Module), Arguments, Plains),
        (   { length(Arguments, Arity), home_of(Name, Arity, Module, Home) }
        ->  foldl(evaluated, Plains, Values),
            { append(Values, [Plain], All), Call =.. [Name|All] },
            [Home:Call]
        ;   { Plain =.. [Name|Plains] }
        )
    ).

evaluated(Expression, Value) -->
    ( { number(Expression) } -> { Value = Expression } ; [Value is Expression] ).

% A function is known where its predicate is: in its own module, from `user`, and by an import.
home_of(Name, Arity, Module, Home) :-
    function(Name, Arity, Home),
    (   ( Home == Module ; Home == user )
    ->  true
    ;   succ(Arity, More),
        functor(Head, Name, More),
        predicate_property(Module:Head, imported_from(Home))
    ).
