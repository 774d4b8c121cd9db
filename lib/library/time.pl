% Alarms: goals that interrupt the program at a given time.
%
% The engine has one timer, which is set for the earliest alarm and calls '$ring_alarms'/0.
:- module(time, [
    alarm/3, alarm/4, alarm_at/3, alarm_at/4, install_alarm/1, install_alarm/2, uninstall_alarm/1,
    remove_alarm/1, current_alarm/4, '$ring_alarms'/0
]).
:- meta_predicate alarm(+, 0, -), alarm(+, 0, -, +), alarm_at(+, 0, -), alarm_at(+, 0, -, +),
    current_alarm(?, :, ?, ?).

% known(Number, Goal, RemovesItself), and state(Number, Time, Status) for each of those. Status is
% scheduled, inactive or done.
:- dynamic known/3, state/3.

alarm(Delay, Goal, Id) :- alarm(Delay, Goal, Id, []).
alarm(Delay, Goal, Id, Options) :- after(Delay, Time), alarm_at(Time, Goal, Id, Options).
alarm_at(Time, Goal, Id) :- alarm_at(Time, Goal, Id, []).

alarm_at(Time, Goal, Id, Options) :-
    must_be(number, Time),
    must_be(var, Id),
    option(remove(Removes), Options, false),
    ( option(install(false), Options) -> Status = inactive ; Status = scheduled ),
    % Restoring a saved state winds the flag back, and leaves the alarms.
    once(( repeat, flag('$alarm', Number, Number + 1), \+ known(Number, _, _) )),
    Id = '$alarm'(Number),
    assertz(known(Number, Goal, Removes)),
    set_state(Number, Time, Status).

after(Delay, Time) :- must_be(number, Delay), get_time(Now), Time is Now + Delay.

install_alarm(Id) :- installed(Id, Time, Time).
install_alarm(Id, Delay) :- after(Delay, Time), installed(Id, _, Time).

installed(Id, Old, New) :-
    state_of(Id, Number, Old, Status),
    ( Status == scheduled -> permission_error(install, alarm, Id) ; true ),
    set_state(Number, New, scheduled).

uninstall_alarm(Id) :- state_of(Id, Number, Time, _), set_state(Number, Time, inactive).

remove_alarm(Id) :-
    state_of(Id, Number, _, _),
    retractall(state(Number, _, _)),
    retractall(known(Number, _, _)),
    wind.

current_alarm(Time, Qualified, '$alarm'(Number), Status) :-
    strip_module(Qualified, _, Goal),
    state(Number, Time, Status),
    Status \== inactive,
    known(Number, Stored, _),
    ( var(Goal) -> Goal = Stored ; strip_module(Stored, _, Goal) ).

state_of(Id, Number, Time, Status) :-
    must_be(ground, Id),
    ( Id = '$alarm'(Number), state(Number, Time, Status) -> true ; domain_error(alarm, Id) ).

% The timer is stopped first, so that no alarm sees the change half made.
set_state(Number, Time, Status) :-
    '$set_timer'(never),
    retractall(state(Number, _, _)),
    assertz(state(Number, Time, Status)),
    wind.

wind :-
    (   earliest(Time, _)
    ->  get_time(Now),
        Delay is Time - Now,
        '$set_timer'(Delay)
    ;   '$set_timer'(never)
    ).

earliest(Time, Number) :- aggregate_all(min(T, N), state(N, T, scheduled), min(Time, Number)).

% The timer is wound before the goal runs, since that often throws.
'$ring_alarms' :-
    (   '$is_loading_library'
    ->  '$set_timer'(0.001)
    ;   earliest(Time, Number), get_time(Now), Time =< Now, known(Number, Goal, Removes)
    ->  ( Removes == true -> remove_alarm('$alarm'(Number)) ; set_state(Number, Time, done) ),
        \+ \+ ignore(Goal)
    ;   wind
    ).
