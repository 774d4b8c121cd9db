% The debugger's spy points, and which goals can lead to one. A point is Module:Name/Arity, with the
% module that defines it, or `system`.
:- module(spy_points, [
    '$spy_point'/1, '$set_spy_points'/2, '$set_spy_point'/2, '$say_of_spy_point'/2,
    '$may_stop_afresh'/1, '$may_stop_inside'/1
]).

:- dynamic point/3,    % point(Name, Arity, Module)
           verdict/4,  % verdict(Name, Arity, Module, MayStop), for the query that is running
           visited/3.  % visited(Name, Arity, Module), in one search for a verdict

'$spy_point'(Module:Name/Arity) :- point(Name, Arity, Module).

% All of them are checked before any is changed.
'$set_spy_points'(Predicates, State) :-
    must_be(acyclic, Predicates),
    findall(Point, named_point(user:Predicates, Point), Points),
    forall(member(Point, Points), '$set_spy_point'(Point, State)).

'$set_spy_point'(Point, State) :-
    Point = Module:Name/Arity,
    retractall(verdict(_, _, _, _)),
    (   State == on
    ->  ( point(Name, Arity, Module) -> true ; assertz(point(Name, Arity, Module)) ),
        '$say_of_spy_point'("Spy point on", Point)
    ;   retract(point(Name, Arity, Module))
    ->  '$say_of_spy_point'("Spy point removed from", Point)
    ;   '$say_of_spy_point'("No spy point was on", Point)
    ).

'$say_of_spy_point'(Words, Module:Indicator) :-
    ( memberchk(Module, [user, system]) -> Shown = Indicator ; Shown = Module:Indicator ),
    format(user_error, "% ~w ~q~n", [Words, Shown]).

named_point(Qualified, Point) :-
    strip_module(Qualified, Module, Plain),
    must_be(nonvar, Plain),
    (   ( Plain = [_|_] ; Plain == [] )
    ->  must_be(list, Plain),
        member(Each, Plain),
        named_point(Module:Each, Point)
    ;   indicator(Plain, Name, Arity),
        (   defined(Module, Name, Arity, Point)
        *-> true
        ;   ( var(Arity) -> Missing = Name ; Missing = Name/Arity ),
            existence_error(procedure, Missing)
        )
    ).

indicator(Term, Name, Arity) :-
    (   atom(Term) -> Name = Term
    ;   Term = Name/Arity -> must_be(atom, Name), ( var(Arity) -> true ; must_be(nonneg, Arity) )
    ;   Term = Name//Count -> must_be(atom, Name), must_be(nonneg, Count), Arity is Count + 2
    ;   type_error(predicate_indicator, Term)
    ).

% A name that the module cannot see is looked for in the program's other modules.
defined(Module, Name, Arity, Point) :-
    (   current_predicate(Module:Name/Arity)
    *-> point_of(Module, Name, Arity, Point)
    ;   '$system_predicates'(System), member(Name/Arity, System)
    *-> Point = system:Name/Arity
    ;   integer(Arity), Arity =< 255, point_of(Module, Name, Arity, Point)
    ->  true
    ;   current_predicate(Other:Name/Arity),
        point_of(Other, Name, Arity, Point)
    ).

% An import may have been renamed. Its point has the name that its clauses have, as its ports do.
point_of(Module, Name, Arity, Home:Own/Arity) :-
    functor(Head, Name, Arity),
    '$describe'(Module:Head, Definer, Properties),
    (   Properties = [built_in|_]
    ->  Home = system, Own = Name
    ;   Home = Definer,
        '$as_received'(Module:Head, Received),
        functor(Received, Own, _)
    ).

% ---- What must be interpreted. Whatever cannot be told from the clauses may stop: a goal that is a
% variable, and a predicate that is dynamic or not yet defined.

'$may_stop_afresh'(Goal) :-
    retractall(verdict(_, _, _, _)),
    retractall(visited(_, _, _)),
    ( acyclic_term(Goal) -> once(may_stop(Goal)) ; true ).

'$may_stop_inside'(Home:Goal) :-
    functor(Goal, Name, Arity),
    (   verdict(Name, Arity, Home, Known)
    ->  true
    ;   retractall(visited(_, _, _)),
        ( body_may_stop(Home, Name, Arity) -> Known = true ; Known = false ),
        assertz(verdict(Name, Arity, Home, Known))
    ),
    Known == true.

body_may_stop(Home, Name, Arity) :-
    \+ visited(Name, Arity, Home),
    assertz(visited(Name, Arity, Home)),
    functor(Head, Name, Arity),
    (   '$describe'(Home:Head, _, [dynamic|_])
    ;   '$clause'(Home:Head, Body, _),
        Body \== true,
        ( acyclic_term(Body) -> may_stop(Home:Body) ; true )
    ).

may_stop(Qualified) :-
    strip_module(Qualified, Module, Goal),
    (   callable(Goal), Goal \= _:_,
        functor(Goal, Called, Arity),
        point_of(Module, Called, Arity, Home:Name/Arity)
    ->  (   Home == system
        ->  (   point(Name, Arity, system)
            ;   memberchk(Name/Arity, [trace/0, gtrace/0, spy/1, main/0])
            ;   argument_may_stop(Module, Goal)
            )
        ;   ( point(Name, Arity, Home) ; body_may_stop(Home, Name, Arity) )
        )
    ;   true
    ).

argument_may_stop(Module, Goal) :-
    '$meta_modes'(Module, Goal, Modes),
    nth1(Position, Modes, Mode),
    arg(Position, Goal, Argument),
    (   integer(Mode), strip_module(Module:Argument, Home, Closure), callable(Closure)
    ->  Closure =.. Parts,
        length(Extra, Mode),
        append(Parts, Extra, All),
        Called =.. All,
        may_stop(Home:Called)
    ;   Mode == (^)
    ->  may_stop(Module:Argument)
    ;   ( integer(Mode) ; Mode == (:) ; Mode == (//) )
    ).
