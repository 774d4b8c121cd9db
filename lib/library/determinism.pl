% Goals that must succeed just once, and cleanups that ask how their goal ended.
:- module(determinism, [
    det/1, '$'/0, '$'/1, setup_call_catcher_cleanup/4, call_cleanup/3
]).
:- meta_predicate det(:), $(0), setup_call_catcher_cleanup(0, 0, ?, 0), call_cleanup(0, ?, 0).

det(Qualified) :-
    strip_module(Qualified, Module, Indicators),
    must_be(nonvar, Indicators),
    must_be(acyclic, Indicators),
    (   Indicators == [] -> true
    ;   ( Indicators = [First|Rest] ; Indicators = (First, Rest) )
    ->  det(Module:First),
        det(Module:Rest)
    ;   '$declare_det'(Module:Indicators)
    ).

% The compiler gives `$` its meaning. Called as a goal it is as opaque as a cut would be.
($).

$(Qualified) :- strip_module(Qualified, _, Goal), '$call_det'(Qualified, Goal, goal).

call_cleanup(Goal, Catcher, Cleanup) :- setup_call_catcher_cleanup(true, Goal, Catcher, Cleanup).

% A cleanup sees the bindings that its goal had made, and those tell how it ended. If an exception
% is passing, '$unwind'/2 binds Thrown.
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    setup_call_cleanup(Setup, watched(Goal, Exit),
                       '$caught'(_Thrown, ended(Exit, Catcher, Cleanup))).

watched(Goal, Exit) :-
    '$level'(Before),
    call(Goal),
    '$level'(After),
    ( Before == After -> Exit = exit ; Exit = ! ).

'$caught'(Thrown, ended(Exit, Catcher, Cleanup)) :-
    (   var(Thrown)
    ->  ( var(Exit) -> Catcher = fail ; Catcher = Exit )
    ;   Thrown = ball(Ball),
        ( var(Exit) -> Catcher = exception(Ball) ; Catcher = external_exception(Ball) )
    ),
    call(Cleanup).
