% A program's own messages, assertions and debugging output.
:- module(messages, [
    print_message/2, print_message_lines/3, assertion/1, catch_with_backtrace/3, debug/1, debug/3,
    nodebug/1, debugging/1
]).
:- meta_predicate assertion(0), catch_with_backtrace(0, ?, 0).
:- dynamic topic/1.

% It never counts as an error while loading, so it leaves the exit status alone.
print_message(Kind, Message) :-
    must_be(nonvar, Kind),
    once(message_lines(Message, Lines)),
    (   current_predicate(user:message_hook/3), user:message_hook(Message, Kind, Lines)
    ->  true
    ;   Kind == silent
    ->  true
    ;   ( memberchk(Kind-Prefix, [error-'error: ', warning-'warning: ']) -> true ; Prefix = '% ' ),
        print_message_lines(user_error, Prefix, Lines)
    ).

message_lines(Message, Lines) :-
    nonvar(Message),
    current_predicate(prolog:message/3),
    prolog:message(Message, Lines, []).
message_lines(Message, [Format-Arguments]) :-
    nonvar(Message),
    Message = format(Format, Arguments).
message_lines(Message, ['~w'-[Text]]) :-
    subsumes_term(error(_, _), Message),
    '$exception_text'(Message, Text).
message_lines(Message, ['~q'-[Message]]).

print_message_lines(Stream, Prefix, Lines) :-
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

debug(Topic) :- nodebug(Topic), assertz(topic(Topic)).
nodebug(Topic) :- retractall(topic(Topic)).
debugging(Topic) :- topic(Topic).

debug(Topic, Format, Arguments) :-
    ( topic(Topic) -> print_message(debug, format(Format, Arguments)) ; true ).
