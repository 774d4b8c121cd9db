% Catching what a goal raises, without swallowing what is meant for the goal's callers.
:- module(catching, ['$catch_own'/3, '$fails_on_error'/1]).
:- meta_predicate '$catch_own'(0, -, 0), '$fails_on_error'(0).

% As catch/3 for any ball, except an abort and the end of a time limit that was set around the call.
'$catch_own'(Goal, Ball, Recovery) :-
    catch(Goal, Ball, ( is_interruption(Ball) -> throw(Ball) ; Recovery )).

is_interruption('$aborted').
is_interruption(time_limit_exceeded) :- '$is_out_of_time'.

% For a goal whose error only means "no". Running out of a resource is no such answer.
'$fails_on_error'(Goal) :-
    catch(Goal, error(Formal, Context),
          ( subsumes_term(resource_error(_), Formal), throw(error(Formal, Context)) )).
