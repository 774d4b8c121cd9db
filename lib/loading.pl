% What programs use while they load and start, and messages.
:- module(loading, [
    '$expand'/2, expand_term/2, (initialization)/2, main/0, load_files/1, load_files/2,
    prolog_load_context/2, source_location/2, current_module/1, module_property/2, (table)/1,
    style_check/1, (public)/1, (module_transparent)/1, print_message/2,
    assertion/1, debug/1, debug/3, nodebug/1, debugging/1, '$traced_query'/1
]).
:- meta_predicate expand_term(:, -), initialization(0, +), load_files(:), load_files(:, +),
    assertion(0).
:- dynamic topic/1.

'$expand'(Module:Term, Expansion) :-
    (   nonvar(Term),
        '$test_expansion'(Module, Term, Clauses)
    ->  Expansion = Clauses
    ;   expand_term(Module:Term, Expansion)
    ).

'$test_expansion'(Module, Term, Clauses) :-
    sub_atom(Module, 0, _, _, plunit_),
    '$expand_test'(Module, Term, Clauses).

expand_term(Qualified, Expansion) :-
    strip_module(Qualified, Module, Term),
    (   nonvar(Term),
        member(Home, [Module, user]),
        current_predicate(Home:term_expansion/2),
        Home:term_expansion(Term, Expanded)
    ->  true
    ;   Expanded = Term
    ),
    ( is_list(Expanded) -> maplist(translated, Expanded, Expansion) ; translated(Expanded, Expansion) ).

translated(Term, Clause) :-
    ( nonvar(Term), Term = (_ --> _) -> dcg_translate_rule(Term, Clause) ; Clause = Term ).

initialization(Goal, When) :-
    must_be(oneof([main, now, after_load, program]), When),
    (   When == now -> call(Goal)
    ;   When == main -> initialization(run_main(Goal))
    ;   initialization(Goal)
    ).

run_main(Goal) :-
    (   catch(Goal, Ball, ( print_message(error, unhandled_exception(Ball)), halt(2) ))
    ->  halt
    ;   '$report'(warning, none, "the main goal failed"),
        halt(1)
    ).

main :-
    current_prolog_flag(argv, Arguments),
    user:main(Arguments).

load_files(Files) :- consult(Files).
load_files(Files, Options) :- ( memberchk(if(not_loaded), Options) -> ensure_loaded(Files) ; consult(Files) ).

prolog_load_context(Key, Value) :-
    '$load_context'(Module, _, Path, _),
    atomic_list_concat(Parts, /, Path),
    once(append(Folders, [_], Parts)),
    atomic_list_concat(Folders, /, Folder),
    member(Key-Value, [module-Module, source-Path, file-Path, directory-Folder]).

source_location(Path, Line) :- '$load_context'(_, _, Path, Line).

current_module(Module) :- module_property(Module, exports(_)).

module_property(Module, Property) :-
    '$modules'(Modules),
    ( nonvar(Module) -> memberchk(Module-Exports, Modules) ; member(Module-Exports, Modules) ),
    member(Property, [class(user), exports(Exports)]).

table(Predicates) :-
    throw(error(existence_error(source_sink, library(tabling)), context((table)/1, Predicates))).

% Declarations that other systems need, and that change nothing here.
style_check(Styles) :- must_be(nonvar, Styles).
public(Predicates) :- must_be(nonvar, Predicates).
module_transparent(Predicates) :- must_be(nonvar, Predicates).

% It never counts as an error while loading, so it leaves the exit status alone.
print_message(Kind, Message) :-
    must_be(nonvar, Kind),
    (   Kind == silent
    ->  true
    ;   message_text(Message, Text),
        ( memberchk(Kind-Prefix, [error-"error: ", warning-"warning: "]) -> true ; Prefix = "% " ),
        format(user_error, "~w~w~n", [Prefix, Text])
    ).

message_text(Message, Text) :-
    (   subsumes_term(format(_, _), Message) -> Message = format(Format, Arguments), sformat(Text, Format, Arguments)
    ;   subsumes_term(unhandled_exception(_), Message) -> arg(1, Message, Ball), '$exception_text'(Ball, Text)
    ;   subsumes_term(error(_, _), Message) -> '$exception_text'(Message, Text)
    ;   sformat(Text, "~q", [Message])
    ).

assertion(Goal) :-
    (   \+ \+ catch(Goal, _, fail)
    ->  true
    ;   throw(error(assertion_failed(Goal), _))
    ).

debug(Topic) :- nodebug(Topic), assertz(topic(Topic)).
nodebug(Topic) :- retractall(topic(Topic)).
debugging(Topic) :- topic(Topic).

debug(Topic, Format, Arguments) :-
    ( topic(Topic) -> print_message(debug, format(Format, Arguments)) ; true ).

% A query that a person typed. It is interpreted only if tracing is on, or if it turns it on.
'$traced_query'(Goal) :-
    (   ( nb_current('$tracing', true) ; starts_tracing(Goal) )
    ->  '$trace_query'(user:Goal)
    ;   user:Goal
    ).

starts_tracing(Goal) :-
    nonvar(Goal),
    Goal = (First, Rest),
    ( First == trace -> true ; starts_tracing(Rest) ).
