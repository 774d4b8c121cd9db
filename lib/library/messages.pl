% A program's own messages, assertions and debugging output.
:- module(messages, [
    print_message/2, print_message_lines/3, assertion/1, catch_with_backtrace/3, debug/1, debug/3,
    nodebug/1, debugging/1, debugging/2, list_debug_topics/0, list_debug_topics/1,
    debug_message_context/1, message_to_string/2
]).
:- meta_predicate assertion(0), catch_with_backtrace(0, ?, 0).

% The topics that are on, which a saved state keeps, and those that have been.
:- dynamic topic/1, former_topic/1.

% It never counts as an error while loading, so it leaves the exit status alone.
print_message(Kind, Message) :-
    must_be(nonvar, Kind),
    once(message_lines(Message, Lines)),
    (   current_predicate(user:message_hook/3), user:message_hook(Message, Kind, Lines)
    ->  true
    ;   Kind == silent
    ->  true
    ;   print_message_lines(user_error, kind(Kind), Lines)
    ).

message_to_string(Message, String) :-
    once(message_lines(Message, Lines)),
    with_output_to(string(String), ( current_output(Out), maplist(print_part(Out, ''), Lines) )).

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

print_message_lines(Stream, Start, Lines) :-
    (   \+ subsumes_term(kind(_), Start) -> Prefix = Start
    ;   memberchk(Start-Prefix, [kind(error)-'error: ', kind(warning)-'warning: ']) -> true
    ;   Prefix = '% '
    ),
    must_be(list, Lines),
    format(Stream, Prefix, []),
    maplist(print_part(Stream, Prefix), Lines),
    ( last(Lines, flush) -> true ; nl(Stream) ).

print_part(Stream, Prefix, nl) :- !, nl(Stream), format(Stream, Prefix, []).
print_part(Stream, _, flush) :- !, flush_output(Stream).
print_part(Stream, _, Format-Arguments) :- !, format(Stream, Format, Arguments).
print_part(Stream, _, ansi(_, Format, Arguments)) :- !, format(Stream, Format, Arguments).
print_part(Stream, _, Format) :- format(Stream, Format, []).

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

debug(Topic) :- retractall(topic(Topic)), retractall(former_topic(Topic)), assertz(topic(Topic)).
nodebug(Topic) :- forall(retract(topic(Topic)), assertz(former_topic(Topic))).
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

debug(Topic, Format, Arguments) :-
    ( topic(Topic) -> print_message(debug, format(Format, Arguments)) ; true ).
