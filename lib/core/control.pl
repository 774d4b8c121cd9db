% Control, and the predicates that the machine itself calls.
%
% A level names a choice point: '$level'/1 gives the newest, and a cut removes all that are newer
% than its level. A body that was not compiled, such as the argument of call/1, is run by the
% built-in '$call_body'/3. That handles conjunctions and cuts, and hands each disjunction and
% if-then-else to '$call_branch'/3, where the compiler provides the choice points.
%
% A cleanup waits on a choice point of setup_call_cleanup/3. When that is cut or failed into, the
% machine calls '$run_cleanups'/1. When an exception passes it, the machine calls '$unwind'/2.
:- module(control, [
    '$call_branch'/3, '$run_cleanups'/1, '$unwind'/2,
    (\+)/1, (\=)/2, not/1, once/1, ignore/1, forall/2, if/3, (^)/2, apply/2
]).
:- meta_predicate \+(0), not(0), once(0), ignore(0), forall(0, 0), if(0, 0, 0), ^(?, 0),
    apply(:, +).

% The branches of a body that was not compiled, in module M. Their cuts go back to Level.
'$call_branch'((A ; B), M, Level) :- branches(A, B, M, Level).
'$call_branch'((If -> Then), M, Level) :- branches((If -> Then), fail, M, Level).
'$call_branch'((If *-> Then), M, Level) :- branches((If *-> Then), fail, M, Level).

branches((If -> Then), Else, M, Level) :- !,
    ( condition(If, M) -> '$call_body'(Then, M, Level) ; '$call_body'(Else, M, Level) ).
branches((If *-> Then), Else, M, Level) :- !,
    ( condition(If, M) *-> '$call_body'(Then, M, Level) ; '$call_body'(Else, M, Level) ).
branches(A, B, M, Level) :-
    ( '$call_body'(A, M, Level) ; '$call_body'(B, M, Level) ).

% As call/1, which would check the body again at each level of nesting.
condition(If, M) :- '$level'(Level), '$call_body'(If, M, Level).

\+ Goal :- ( call(Goal) -> fail ; true ).
not(Goal) :- ( call(Goal) -> fail ; true ).
A \= B :- ( A = B -> fail ; true ).
once(Goal) :- call(Goal), !.
ignore(Goal) :- ( call(Goal) -> true ; true ).
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).
if(If, Then, Else) :- ( call(If) *-> call(Then) ; call(Else) ).

_ ^ Goal :-
    (   '$iso'
    ->  current_prolog_flag(unknown, error),
        throw(error(existence_error(procedure, (^)/2), (^)/2))
    ;   call(Goal)
    ).

apply(Closure, Arguments) :-
    Goal =.. [call, Closure|Arguments],
    call(Goal).

% Every cleanup runs, and the first exception counts.
'$run_cleanups'([]).
'$run_cleanups'([Goal|Goals]) :-
    catch(ignore(Goal), Ball, '$unwind'(Goals, Ball)),
    '$run_cleanups'(Goals).

% The cleanup of setup_call_catcher_cleanup/4 is told of the ball.
tell([], _).
tell([Goal|Goals], Ball) :-
    ( Goal = _:'$caught'(Told, _) -> Told = ball(Ball) ; true ),
    tell(Goals, Ball).

'$unwind'(Goals, Ball) :-
    ignore(tell(Goals, Ball)),
    catch('$run_cleanups'(Goals), _, true),
    throw(Ball).
