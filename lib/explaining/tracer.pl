% The tracer: an observer of the meta-interpreter that prints the ports of each goal.
%
% Call and Exit are events. Each leaves a choice point, and backtracking into that is Fail or Redo.
% Compiled code is never traced, so the top level passes each query through '$traced_query'/1.
:- module(tracer, [trace/0, notrace/0, trace/1, tracing/0, nodebug/0, '$traced_query'/1]).
:- meta_predicate trace(0).

trace :- nb_setval('$tracing', true), set_prolog_flag(debug, on).
notrace :- nb_setval('$tracing', false), set_prolog_flag(debug, off).
nodebug :- notrace.
tracing :- nb_current('$tracing', true).

trace(Goal) :- traced(Goal, always).

% A query that a person typed. It is interpreted only if tracing is on, or if it turns it on.
'$traced_query'(Goal) :-
    (   ( tracing ; starts_tracing(Goal) ),
        Goal \== notrace,
        Goal \== nodebug
    ->  traced(user:Goal, while_on)
    ;   user:Goal
    ).

starts_tracing(Goal) :-
    nonvar(Goal),
    Goal = (First, Rest),
    ( First == trace -> true ; starts_tracing(Rest) ).

traced(Goal, When) :-
    nb_setval('$trace_mode', creep),
    '$interpret'(Goal, '$tracer':observe(When), inf, none, Outcome),
    conclude(Outcome).

conclude(proved(_, _)).
conclude(stopped(_)) :- throw('$aborted').
conclude(raised(Ball, _, _)) :- throw(Ball).

observe(When, call(Goal, Place, _, none)) :- is_traced(When, Goal), !,
    ( port(When, 'Call', Goal, Place) ; port(When, 'Fail', Goal, Place), fail ).
observe(When, exit(Goal, Place, _, _, S, S)) :- is_traced(When, Goal), !,
    ( port(When, 'Exit', Goal, Place) ; port(When, 'Redo', Goal, Place), fail ).
observe(When, raise(Goal, Place, _, _)) :- \+ '$is_stopping', !,
    port(When, 'Exception', Goal, Place).
observe(When, around(Goal, Place, Run)) :- !,
    catch(Run, Ball, ( observe(When, raise(Goal, Place, none, Ball)), throw(Ball) )).
observe(_, Event) :-
    '$unobserved'(Event).

is_traced(When, Goal) :-
    ( When == always -> true ; tracing ),
    \+ memberchk(Goal, [trace, notrace, nodebug]).

port(When, Port, Goal, at(Depth, _, _, _)) :-
    nb_getval('$trace_mode', Mode),
    (   ( \+ is_traced(When, Goal) ; Mode = skip(Level), Depth > Level )
    ->  true
    ;   '$short'(Goal, Short),
        Number is Depth + 1,
        format(user_error, "~t~w:~10| (~d) ", [Port, Number]),
        write_term(user_error, Short, [quoted(true)]),
        ( Mode \== leap, current_predicate(user:'$read_key'/1) -> ask(Depth) ; nl(user_error) )
    ).

ask(Depth) :-
    write(user_error, ' ? '),
    get_single_char(Key),
    (   memberchk(Key, `c \n\r`) -> Action = creep, Mode = creep
    ;   Key =:= 0's -> Action = skip, Mode = skip(Depth)
    ;   Key =:= 0'l -> Action = leap, Mode = leap
    ;   Key =:= 0'n -> Action = 'no trace', Mode = skip(-1)
    ;   memberchk(Key, [0'a, -1]) -> Action = abort
    ;   Action = 'c or Enter: creep, s: skip, l: leap, n: no trace, a: abort'
    ),
    writeln(user_error, Action),
    (   Action == abort -> '$stop_run'([])
    ;   var(Mode) -> ask(Depth)
    ;   nb_setval('$trace_mode', Mode)
    ).
