% Goals that run under a limit of the program's own, on inferences or on depth.
%
% The machine counts inferences, and has one alarm for them. It keeps no depth, so a goal under that
% limit is interpreted. Levels are counted as SWI-Prolog counts them: each call is one, but for
% control constructs, unification and type tests.
:- module(bounded_calls, [call_with_inference_limit/3, call_with_depth_limit/3]).
:- meta_predicate call_with_inference_limit(0, +, -), call_with_depth_limit(0, +, -).

call_with_inference_limit(Goal, Limit, Result) :-
    must_be(integer, Limit),
    ( Limit < 0 -> domain_error(not_less_than_zero, Limit) ; true ),
    '$take_inference_alarm'(Outer),
    catch(catch(counted(Goal, Limit, Outer, Found), Ball, ( restore(Outer), throw(Ball) )),
          inference_limit_exceeded,
          ( restore(Outer), Found = inference_limit_exceeded )),
    Result = Found.

% The alarm is set only while the goal runs, and afresh for each solution. Setting it is no call, so
% it cannot ring outside the goal. One inference more is allowed, for call/1.
counted(Goal, Limit, Outer, Result) :-
    Allowed is Limit + 1,
    current_prolog_flag(max_tagged_integer, Never),
    '$level'(Start),
    (   '$level'(Before),
        '$set_inference_alarm'(Outer, Allowed),
        call(Goal),
        '$set_inference_alarm'(Outer, Never),
        '$level'(After),
        (   Before == After
        ->  '$cut'(Start),
            Result = !
        ;   ( Result = true ; '$set_inference_alarm'(Outer, Limit), fail )
        )
    ;   '$set_inference_alarm'(Outer, Never),
        fail
    ).

restore(Outer) :- '$set_inference_alarm'(Outer, Outer).

% The state is depth(Limit, Deepest), where Deepest counts from the last solution.
call_with_depth_limit(Qualified, Limit, Result) :-
    must_be(integer, Limit),
    strip_module(Qualified, Module, Goal),
    State = depth(Limit, Deepest),
    Deepest = 0,
    (   '$level'(Before),
        reach(1, State),
        ( nonvar(Goal), functor(Goal, call, _) -> Depth = 2 ; Depth = 1 ),
        called(Goal, Module, Depth, State),
        '$level'(After),
        arg(2, State, Reached),
        ( Before == After -> ! ; nb_setarg(2, State, 1) ),
        Result = Reached
    ;   arg(2, State, Reached),
        Reached > Limit,
        Result = depth_limit_exceeded
    ).

reach(Depth, State) :-
    State = depth(Limit, Deepest),
    ( Depth > Deepest -> nb_setarg(2, State, Depth) ; true ),
    Depth =< Limit.

% As call/1. A control construct runs as a clause of its own, one level down.
called(Qualified, Outer, Depth, State) :-
    strip_module(Outer:Qualified, Module, Goal),
    must_be(callable, Goal),
    '$body'(Goal, Body),
    ( ( '$is_control_construct'(Body) ; Body = (\+ _) ) -> Inner is Depth + 1 ; Inner = Depth ),
    '$level'(Level),
    solve(Body, Module, Inner, Level, State).

% A cut goes back to Level.
solve(true, _, _, _, _) :- !.
solve(!, _, _, Level, _) :- !, '$cut'(Level).
solve((A, B), M, Depth, Level, State) :- !,
    solve(A, M, Depth, Level, State),
    solve(B, M, Depth, Level, State).
solve((If -> Then ; Else), M, Depth, Level, State) :- !,
    (   condition(If, M, Depth, State)
    ->  solve(Then, M, Depth, Level, State)
    ;   solve(Else, M, Depth, Level, State)
    ).
solve((If *-> Then ; Else), M, Depth, Level, State) :- !,
    (   condition(If, M, Depth, State)
    *-> solve(Then, M, Depth, Level, State)
    ;   solve(Else, M, Depth, Level, State)
    ).
solve((A ; B), M, Depth, Level, State) :- !,
    ( solve(A, M, Depth, Level, State) ; solve(B, M, Depth, Level, State) ).
solve((If -> Then), M, Depth, Level, State) :- !, solve((If -> Then ; fail), M, Depth, Level, State).
solve((If *-> Then), M, Depth, Level, State) :- !,
    solve((If *-> Then ; fail), M, Depth, Level, State).
solve(\+ Goal, M, Depth, _, State) :- !, '$body'(Goal, Body), \+ condition(Body, M, Depth, State).
solve(Module:Goal, M, Depth, Level, State) :- !,
    (   atom(Module), nonvar(Goal)
    ->  '$body'(Goal, Body),
        solve(Body, Module, Depth, Level, State)
    ;   call(M:Module:Goal)
    ).
solve(Goal, M, Depth, _, State) :-
    functor(Goal, Name, _),
    (   takes_no_level(Goal)
    ->  call(Goal)
    ;   Name == call, Goal =.. [_, Closure|Arguments]
    ->  applied(M:Closure, Arguments, Depth, State)
    ;   reach(Depth, State),
        Deeper is Depth + 1,
        (   '$find_clauses'(M:Goal, Home, Head), is_interpreted(Home)
        ->  '$level'(Level),
            '$clause'(Home:Head, Body, _),
            solve(Body, Home, Deeper, Level, State)
        ;   bounded_goal(Goal, M, Deeper, State, Bounded),
            call(M:Bounded)
        )
    ).

condition(If, M, Depth, State) :- '$level'(Level), solve(If, M, Depth, Level, State).

takes_no_level(fail).
takes_no_level(_ = _).
takes_no_level(_ == _).
takes_no_level(_ \== _).
takes_no_level(var(_)).
takes_no_level(nonvar(_)).
takes_no_level(atom(_)).
takes_no_level(atomic(_)).
takes_no_level(number(_)).
takes_no_level(integer(_)).
takes_no_level(float(_)).
takes_no_level(string(_)).
takes_no_level(compound(_)).
takes_no_level(callable(_)).

% The predicates on lists can generate without end, so the limit holds in those too.
is_interpreted(Module) :- ( Module == '$lists' -> true ; \+ sub_atom(Module, 0, 1, _, $) ).

% The same goal, with each argument that it calls put under the limit.
bounded_goal(Goal, M, Depth, State, Bounded) :-
    (   '$meta_modes'(M, Goal, Declared)
    ->  Goal =.. [Name|Arguments],
        ( Name == (>>), Declared = [First, _|Rest] -> Modes = [First, 0|Rest] ; Modes = Declared ),
        ( Name == findall -> Inner is Depth + 4 ; Inner = Depth ),
        maplist(bounded_argument(M, Inner, State), Modes, Arguments, Others),
        Bounded =.. [Name|Others]
    ;   Bounded = Goal
    ).

bounded_argument(M, Depth, State, Mode, Argument, Bounded) :-
    (   Mode == (^), nonvar(Argument), Argument = Free^Goal
    ->  Bounded = Free^Inner,
        bounded_argument(M, Depth, State, Mode, Goal, Inner)
    ;   ( Mode == (^) ; integer(Mode), Mode =< 5 )
    ->  Bounded = '$bounded_calls':within(M:Argument, Depth, State)
    ;   Mode == (//)
    ->  Bounded = '$bounded_calls':parse_within(M:Argument, Depth, State)
    ;   Bounded = Argument
    ).

within(Goal, Depth, State) :- applied(Goal, [], Depth, State).
within(Closure, Depth, State, A) :- applied(Closure, [A], Depth, State).
within(Closure, Depth, State, A, B) :- applied(Closure, [A, B], Depth, State).
within(Closure, Depth, State, A, B, C) :- applied(Closure, [A, B, C], Depth, State).
within(Closure, Depth, State, A, B, C, D) :- applied(Closure, [A, B, C, D], Depth, State).
within(Closure, Depth, State, A, B, C, D, E) :- applied(Closure, [A, B, C, D, E], Depth, State).

parse_within(Qualified, Depth, State, List, Rest) :-
    strip_module(Qualified, Module, Body),
    must_be(nonvar, Body),
    dcg_translate_rule((start --> Body), (start(List, Rest) :- Goal)),
    called(Goal, Module, Depth, State).

applied(Qualified, Arguments, Depth, State) :-
    strip_module(Qualified, Module, Closure),
    must_be(callable, Closure),
    Closure =.. Parts,
    append(Parts, Arguments, All),
    Goal =.. All,
    called(Goal, Module, Depth, State).
