% A program's own messages, assertions and debugging output.
:- module(messages, [
    print_message/2, print_message_lines/3, assertion/1, catch_with_backtrace/3, debug/1, debug/3,
    nodebug/1, debugging/1, debugging/2, list_debug_topics/0, list_debug_topics/1,
    debug_message_context/1, message_to_string/2, translate_message//1
]).
:- meta_predicate assertion(0), catch_with_backtrace(0, ?, 0), debug(+, :, +).

% The topics that are on, which a saved state keeps, and those that have been.
:- dynamic topic/1, former_topic/1.

% Where a topic's messages go, if that is not just standard error.
:- dynamic redirected/2.

% It never counts as an error while loading, so it leaves the exit status alone.
print_message(Kind, Message) :- send(Kind, Message, user, [user_error]).

% The goal of a ~@ runs in Module.
send(Kind, Message, Module, Sinks) :-
    must_be(nonvar, Kind),
    once(message_lines(Message, Lines)),
    (   current_predicate(user:message_hook/3), user:message_hook(Message, Kind, Lines)
    ->  true
    ;   Kind == silent
    ->  true
    ;   forall(member(Sink, Sinks), print_to(Sink, Module, kind(Kind), Lines))
    ).

print_to(Sink, Module, Start, Lines) :-
    (   ( compound(Sink) ; is_stream(Sink) )
    ->  print_lines(Sink, Module, Start, Lines)
    ;   setup_call_cleanup(open(Sink, append, Out), print_lines(Out, Module, Start, Lines),
                           close(Out))
    ).

translate_message(Message, Lines, Tail) :-
    once(message_lines(Message, Found)),
    append(Found, Tail, Lines).

message_to_string(Message, String) :-
    once(message_lines(Message, Lines)),
    with_output_to(string(String),
                   ( current_output(Out), maplist(print_part(Out, user, ''), Lines) )).

message_lines(Message, Lines) :-
    nonvar(Message),
    current_predicate(prolog:message/3),
    prolog:message(Message, Lines, []).
message_lines(Message, [Format-Arguments]) :-
    nonvar(Message),
    Message = format(Format, Arguments).
message_lines(Message, Lines) :-
    subsumes_term(error(_, _), Message),
    Message = error(Formal, _),
    nonvar(Formal),
    current_predicate(prolog:error_message/3),
    prolog:error_message(Formal, Lines, []).
message_lines(Message, ['~w'-[Text]]) :-
    subsumes_term(error(_, _), Message),
    '$exception_text'(Message, Text).
message_lines(Message, ['~q'-[Message]]).

print_message_lines(Stream, Start, Lines) :- print_lines(Stream, user, Start, Lines).

print_lines(Stream, Module, Start, Lines) :-
    (   \+ subsumes_term(kind(_), Start) -> Prefix = Start
    ;   memberchk(Start-Prefix, [kind(error)-'error: ', kind(warning)-'warning: ']) -> true
    ;   Prefix = '% '
    ),
    must_be(list, Lines),
    format(Stream, Prefix, []),
    maplist(print_or_report(Stream, Module, Prefix), Lines),
    ( last(Lines, flush) -> true ; nl(Stream) ).

% A message is often about another fault, which a fault in the message must not replace.
print_or_report(Stream, Module, Prefix, Part) :-
    catch(print_part(Stream, Module, Prefix, Part), error(Formal, Context),
          report_faulty(Stream, Part, error(Formal, Context))).

report_faulty(Stream, Part, Error) :-
    (   subsumes_term(error(resource_error(_), _), Error)
    ->  throw(Error)
    ;   '$exception_text'(Error, Cause),
        format(Stream, "[cannot print ~q: ~w]", [Part, Cause])
    ).

print_part(Stream, _, Prefix, nl) :- !, nl(Stream), format(Stream, Prefix, []).
print_part(Stream, _, _, flush) :- !, flush_output(Stream).
print_part(Stream, Module, _, Part) :-
    part_format(Part, Format, Arguments),
    (   calls_goal(Format)
    ->  Module:format(Stream, Format, Arguments)
    ;   format(Stream, Format, Arguments)
    ).

% Only such a format needs the caller's module, where a program may have a format/3 of its own.
calls_goal(Format) :-
    '$fails_on_error'(text_to_string(Format, Text)),
    sub_string(Text, _, _, _, "~@").

part_format(Format-Arguments, Format, Arguments) :- !.
part_format(ansi(_, Format, Arguments), Format, Arguments) :- !.
part_format(ansi(_, Format, Arguments, _), Format, Arguments) :- !.
part_format(url(Place), Format, Arguments) :- !,
    (   subsumes_term(_:_:_, Place) -> Place = File:Line:Column,
        Format-Arguments = '~w:~w:~w'-[File, Line, Column]
    ;   subsumes_term(_:_, Place) -> Place = File:Line, Format-Arguments = '~w:~w'-[File, Line]
    ;   Format-Arguments = '~w'-[Place]
    ).
part_format(url(_, Label), Format, Arguments) :- !, part_format(Label, Format, Arguments).
part_format(Format, Format, []).

assertion(Goal) :-
    (   \+ \+ catch(Goal, error(Formal, Context), assertion_raised(Goal, Formal, Context))
    ->  true
    ;   throw(error(assertion_failed(Goal), _))
    ).

% A goal that ran out of a resource may yet be true.
assertion_raised(Goal, Formal, Context) :-
    (   subsumes_term(resource_error(_), Formal)
    ->  throw(error(Formal, Context))
    ;   '$exception_text'(error(Formal, Context), Cause),
        throw(error(assertion_failed(Goal), context(_, Cause)))
    ).

catch_with_backtrace(Goal, Ball, Recovery) :- catch(Goal, Ball, Recovery).

debug(Spec) :-
    ( subsumes_term(_ > _, Spec) -> Spec = (Topic > Sink) ; Topic = Spec, Sink = user_error ),
    must_be(ground, Sink),
    findall(Old, ( topic(Topic), sinks(Topic, Olds), member(Old, Olds) ), Earlier),
    sort([Sink|Earlier], Sinks),
    retractall(topic(Topic)),
    retractall(former_topic(Topic)),
    assertz(topic(Topic)),
    set_sinks(Topic, Sinks).

nodebug(Spec) :-
    ( subsumes_term(_ > _, Spec) -> Spec = (Topic > Sink) ; Topic = Spec ),
    forall(topic(Topic), drop_sink(Topic, Sink)).

% An unbound Sink stands for them all.
drop_sink(Topic, Sink) :-
    sinks(Topic, Sinks),
    exclude(subsumes_term(Sink), Sinks, Left),
    (   Left == []
    ->  retractall(redirected(Topic, _)),
        forall(retract(topic(Topic)), assertz(former_topic(Topic)))
    ;   set_sinks(Topic, Left)
    ).

sinks(Topic, Sinks) :- ( redirected(Topic, Found) -> Sinks = Found ; Sinks = [user_error] ).

set_sinks(Topic, Sinks) :-
    retractall(redirected(Topic, _)),
    ( Sinks == [user_error] -> true ; assertz(redirected(Topic, Sinks)) ).

debugging(Topic) :- topic(Topic).

debugging(Topic, IsOn) :-
    findall(Topic-IsOn, ( topic(Topic), IsOn = true ; former_topic(Topic), IsOn = false ), Pairs),
    member(Topic-IsOn, Pairs).

list_debug_topics :- list_debug_topics([]).

list_debug_topics(Options) :-
    option(active(IsOn), Options, _),
    forall(debugging(Topic, IsOn), format("~q ~t~40|~w~n", [Topic, IsOn])).

% There is no thread or time to show before a message.
debug_message_context(Change) :- must_be(compound, Change).

% The module comes with the format, because the arguments may be one term such as a:b.
debug(Topic, Qualified, Arguments) :-
    (   topic(Topic)
    ->  strip_module(Qualified, Module, Format),
        sinks(Topic, Sinks),
        send(debug, format(Format, Arguments), Module, Sinks)
    ;   true
    ).
