% The debugger: an observer of the meta-interpreter that shows the ports of each goal's box.
%
% Call and Exit are events. Each leaves a choice point, and backtracking into that is Fail or Redo.
% Where the program could tell, a box whose goal has left no choice point is closed at its Exit.
% Compiled code is never traced, so the top level passes each query through '$traced_query'/1, and a
% goal in which no port can be shown runs as compiled code.
%
% The mode says which ports are shown: `creep` all, `leap` those of spy points, skip(Depth) those no
% deeper, and `off` none. A box is box(Goal, Home, Place, Level), with the level of its Fail port.
% The interpreter's Id for it is Box-Outside, with the level before its Call.
:- module(tracer, [
    trace/0, notrace/0, trace/1, tracing/0, debug/0, nodebug/0, debugging/0, spy/1, nospy/1,
    nospyall/0, leash/1, visible/1, gtrace/0, guitracer/0, noguitracer/0, '$traced_query'/1
]).
:- meta_predicate trace(0), spy(:), nospy(:).

% ---- Switches

trace :- switch('$explain_tracing', true), set_mode(creep).
notrace :-
    switch('$explain_tracing', false),
    ( is_on('$explain_debugging') -> set_mode(leap) ; set_mode(off) ).
tracing :- is_on('$explain_tracing').

debug :- switch('$explain_debugging', true), ( is_mode(off) -> set_mode(leap) ; true ).
nodebug :- switch('$explain_debugging', false), notrace.

gtrace :- trace.
guitracer.
noguitracer.

is_on(Switch) :- nb_current(Switch, true).

% The engine hands its queries over only while the flag is on.
switch(Switch, Value) :-
    nb_setval(Switch, Value),
    ( ( tracing ; is_on('$explain_debugging') ) -> Flag = on ; Flag = off ),
    set_prolog_flag(debug, Flag).

is_mode(Mode) :- ( nb_current('$explain_trace_mode', Current) -> Mode = Current ; Mode = off ).
set_mode(Mode) :- nb_setval('$explain_trace_mode', Mode).

spy(Predicates) :- '$set_spy_points'(Predicates, on), debug.
nospy(Predicates) :- '$set_spy_points'(Predicates, off).
nospyall :- forall('$spy_point'(Point), '$set_spy_point'(Point, off)).

debugging :-
    ( ( tracing ; is_on('$explain_debugging') ) -> State = on ; State = off ),
    format(user_error, "% Debug mode is ~w~n", [State]),
    forall('$spy_point'(Point), '$say_of_spy_point'("Spy point on", Point)),
    (   '$spy_point'(_) -> true ; format(user_error, "% No spy points~n", []) ),
    ports('$explain_leashed', Leashed),
    format(user_error, "% Leashed ports: ~w~n", [Leashed]).

leash(Ports) :- change_ports('$explain_leashed', Ports).
visible(Ports) :- change_ports('$explain_visible', Ports).

ports(Key, Ports) :- ( nb_current(Key, Set) -> Ports = Set ; named_ports(all, Ports) ).

% Names with a sign add ports or take them away. Those without make the whole set.
change_ports(Key, Changes) :-
    must_be(nonvar, Changes),
    ( is_list(Changes) -> List = Changes ; List = [Changes] ),
    ( List = [First|_], compound(First) -> ports(Key, Old) ; Old = [] ),
    foldl(changed_ports, List, Old, New),
    named_ports(all, All),
    intersection(All, New, InOrder),
    nb_setval(Key, InOrder).

changed_ports(Change, Old, New) :-
    ( nonvar(Change), ( Change = +Name ; Change = -Name ) -> true ; Name = Change ),
    must_be(atom, Name),
    ( named_ports(Name, Ports) -> true ; domain_error(port, Name) ),
    ( Change = -_ -> subtract(Old, Ports, New) ; union(Old, Ports, New) ).

named_ports(all, [call, exit, redo, fail, exception]).
named_ports(full, [call, exit, redo, fail, exception]).
named_ports(tight, [call, redo, fail, exception]).
named_ports(half, [call, redo]).
named_ports(loose, [call]).
named_ports(none, []).
named_ports(off, []).
named_ports(unify, []).  % SWI-Prolog's sixth port
named_ports(call, [call]).
named_ports(exit, [exit]).
named_ports(redo, [redo]).
named_ports(fail, [fail]).
named_ports(exception, [exception]).

% ---- Queries

trace(Goal) :- traced(Goal, creep).

% A query that a person typed. It is interpreted only if the debugger may have something to show.
'$traced_query'(Goal) :-
    (   tracing, \+ is_command(Goal) -> traced(user:Goal, creep)
    ;   is_on('$explain_debugging'), \+ is_command(Goal), '$may_stop_afresh'(user:Goal)
    ->  traced(user:Goal, leap)
    ;   starts_debugger(Goal) -> traced(user:Goal, off)
    ;   user:Goal
    ).

starts_debugger(Goal) :-
    nonvar(Goal),
    Goal = (First, Rest),
    (   is_command(First), memberchk(First, [trace, gtrace, debug, spy(_)])
    ->  true
    ;   starts_debugger(Rest)
    ).

% The debugger's own predicates have no ports, unless the program has taken the name for itself.
is_command(Goal) :-
    nonvar(Goal),
    \+ \+ memberchk(Goal, [trace, gtrace, notrace, debug, nodebug, debugging, spy(_), nospy(_),
                           nospyall, leash(_), visible(_)]),
    '$describe'(user:Goal, _, [built_in|_]).

traced(Goal, Mode) :-
    set_mode(Mode),
    '$interpret'(Goal, '$tracer':observe, inf, none, Outcome),
    conclude(Outcome).

conclude(proved(_, _)).
conclude(stopped(_)) :- throw('$aborted').
conclude(raised(Ball, Goal, Ancestors)) :-
    % No port has shown the way here, and the interpreter's backtrace is not the program's.
    (   is_mode(creep) -> true
    ;   '$short'(Goal, Short),
        format(user_error, "% Exception in ~q~n", [Short]),
        forall(member(Ancestor, Ancestors), write_ancestor("%   inside ", Ancestor))
    ),
    throw(Ball).

% ---- Ports

observe(call(Goal, Home, Place, _, Box-Outside)) :- \+ is_mode(off), \+ is_command(Goal), !,
    '$level'(Outside),
    Box = box(Goal, Home, Place, _),
    enter(Box).
observe(exit(Box-Outside, _, S, S)) :- !,
    '$level'(Level),
    (   arg(4, Box, Level), '$choices_show'
    ->  port(exit, Box),
        '$cut'(Outside)
    ;   ( port(exit, Box) ; port(redo, Box), fail )
    ).
observe(around(Goal, Home, Place, Id, Run)) :- !,
    catch(run(Goal, Home, Place, Run), Ball, ( leave_by_exception(Id), throw(Ball) )).
observe(Event) :-
    '$unobserved'(Event).

enter(Box) :-
    (   arg(4, Box, Level),
        '$level'(Level),
        port(call, Box)
    ;   ( is_on('$explain_retrying') -> true ; action_at(fail, Box, Action), Action == retry ),
        nb_setval('$explain_retrying', false),
        enter(Box)
    ).

run(Goal, Home, Place, Run) :-
    is_mode(Mode),
    (   ( Home == system ; Mode == creep ; Mode == leap, '$may_stop_inside'(Home:Goal) )
    ->  call(Run)
    ;   catch(Home:Goal, Ball, ( '$note_exception'(Ball, Goal, Place), throw(Ball) ))
    ).

leave_by_exception(Id) :- ( Id = Box-_, \+ '$is_stopping' -> port(exception, Box) ; true ).

% To fail or to retry is to backtrack straight to the box's Fail port.
port(Port, Box) :-
    action_at(Port, Box, Action),
    (   Action == go_on
    ->  true
    ;   ( Action == retry -> nb_setval('$explain_retrying', true) ; true ),
        arg(4, Box, Level),
        '$cut'(Level),
        fail
    ).

action_at(Port, Box, Action) :-
    is_mode(Mode),
    (   is_shown(Mode, Box), ports('$explain_visible', Visible), memberchk(Port, Visible)
    ->  ( Mode = skip(_) -> set_mode(creep) ; true ),
        show(Port, Box, Action)
    ;   Action = go_on
    ).

is_shown(creep, _).
is_shown(leap, Box) :- box_predicate(Box, Point), '$spy_point'(Point).
is_shown(skip(Deepest), box(_, _, at(Depth, _, _, _), _)) :- Depth =< Deepest.

box_predicate(box(Goal, Home, _, _), Home:Name/Arity) :- functor(Goal, Name, Arity).

show(Port, Box, Action) :-
    Box = box(Goal, _, at(Depth, _, _, _), _),
    ( is_shown(leap, Box) -> Mark = '* ' ; Mark = '' ),
    memberchk(Port-Title, [call-'Call', exit-'Exit', redo-'Redo', fail-'Fail', _-'Exception']),
    Number is Depth + 1,
    format(user_error, "~t~w~w:~10| (~d) ", [Mark, Title, Number]),
    write_goal(Goal),
    (   current_predicate(user:'$read_key'/1),
        ports('$explain_leashed', Leashed), memberchk(Port, Leashed)
    ->  write(user_error, ' ? '),
        get_single_char(Code),
        command_for(Code, Command),
        writeln(user_error, Command),
        obey(Command, Box, Next),
        ( Next == ask_again -> show(Port, Box, Action) ; Action = Next )
    ;   nl(user_error),
        Action = go_on
    ).

write_goal(Goal) :- '$short'(Goal, Short), write_term(user_error, Short, [quoted(true)]).

write_ancestor(Prefix, Goal-By) :-
    write(user_error, Prefix),
    write_goal(Goal),
    (   By = clause(File, Line)
    ->  '$printable'(File, Name),
        format(user_error, "  [~w:~d]~n", [Name, Line])
    ;   nl(user_error)
    ).

% ---- Keys

key(c, creep, "show the next port; so do Enter and space").
key(s, skip, "run this goal unseen, up to its Exit or Fail").
key(l, leap, "run unseen, up to a spy point").
key(r, retry, "go back to the Call of this goal").
key(f, fail, "make this goal fail").
key(g, goals, "list the goals that this one is inside").
key(+, 'spy this', "set a spy point on this predicate").
key(-, 'no spy', "remove that spy point").
key(n, 'no trace', "run the rest of the query unseen").
key(a, abort, "give up the query").

command_for(Code, Command) :-
    (   Code =:= -1 -> Command = abort
    ;   char_code(Typed, Code),
        ( memberchk(Typed, [' ', '\n', '\r']) -> Key = c ; Key = Typed ),
        key(Key, Command, _)
    ->  true
    ;   Command = help
    ).

obey(creep, _, go_on) :- set_mode(creep).
obey(skip, box(_, _, at(Depth, _, _, _), _), go_on) :- set_mode(skip(Depth)).
obey(leap, _, go_on) :- set_mode(leap).
obey(retry, _, retry) :- set_mode(creep).
obey(fail, _, fail) :- set_mode(creep).
obey('no trace', _, go_on) :- set_mode(off).
obey(abort, _, _) :- '$stop_run'([]).
obey('spy this', Box, ask_again) :- box_predicate(Box, Point), '$set_spy_point'(Point, on).
obey('no spy', Box, ask_again) :- box_predicate(Box, Point), '$set_spy_point'(Point, off).
obey(help, _, ask_again) :-
    forall(key(Key, Command, Help), format(user_error, "  ~w  ~w:~15| ~w~n", [Key, Command, Help])).
obey(goals, box(Goal, _, at(Depth, _, Ancestors, _), _), ask_again) :-
    forall(limit(20, nth0(Up, [Goal-none|Ancestors], Each)),
           (   Number is Depth + 1 - Up,
               format(string(Prefix), "~t[~d]~10| ", [Number]),
               write_ancestor(Prefix, Each)
           )),
    length(Ancestors, Count),
    More is Count - 19,
    ( More > 0 -> format(user_error, "~t...~10| and ~d more~n", [More]) ; true ).
