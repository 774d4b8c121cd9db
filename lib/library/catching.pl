% Catching what a goal raises, without swallowing what is meant for the goal's callers.
:- module(catching, ['$catch_own'/3, '$fails_on_error'/1]).
:- meta_predicate '$catch_own'(0, -, 0), '$fails_on_error'(0).

% As catch/3 for any ball, except an abort and the end of a time limit that was set around the call.
'$catch_own'(Goal, Ball, Recovery) :-
    deadline(Deadline),
    catch(Goal, Ball, ( is_interruption(Ball, Deadline) -> throw(Ball) ; Recovery )).

% When the enclosing call_with_time_limit/2 ends, or 0 if there is none.
deadline(Deadline) :- '$swap_alarm'(Deadline, 0.0), '$swap_alarm'(_, Deadline).

is_interruption('$aborted', _).
is_interruption(time_limit_exceeded, Deadline) :-
    Deadline > 0,
    '$usage'(_, Now, _, _),
    Now >= Deadline.

% For a goal whose error only means "no". Running out of a resource is no such answer.
'$fails_on_error'(Goal) :-
    catch(Goal, error(Formal, Context),
          ( subsumes_term(resource_error(_), Formal), throw(error(Formal, Context)) )).
