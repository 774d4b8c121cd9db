% The standard's predicates that enumerate the engine's state.
%
% Each checks its arguments, takes a list of the facts from a built-in, and gives the members that
% match. So a change made while it is still giving answers does not alter them.
:- module(iso, [
    current_op/3, current_prolog_flag/2, current_char_conversion/2, stream_property/2,
    current_predicate/1, current_predicate/2, predicate_property/2
]).
:- meta_predicate current_op(?, ?, :), current_predicate(:), current_predicate(?, :),
    predicate_property(:, ?).

% Raises Formal in the name of a predicate, unless the term is unbound or passes the test.
allow(Term, Test, Formal, Indicator) :-
    (   ( var(Term) ; call(Test) )
    ->  true
    ;   throw(error(Formal, context(Indicator, _)))
    ).

current_op(Priority, Type, Qualified) :-
    strip_module(Qualified, Module, Name),
    allow(Priority, ( integer(Priority), between(0, 1200, Priority) ),
          domain_error(operator_priority, Priority), current_op/3),
    allow(Type, '$member'(Type, [xfx, xfy, yfx, fy, fx, xf, yf]),
          domain_error(operator_specifier, Type), current_op/3),
    allow(Name, atom(Name), type_error(atom, Name), current_op/3),
    '$operators'(Module, Name, Operators),
    '$member'(op(Priority, Type, Name), Operators).

current_prolog_flag(Flag, Value) :-
    allow(Flag, atom(Flag), type_error(atom, Flag), current_prolog_flag/2),
    '$flags'(Flag, Flags),
    (   Flags == []
    ->  allow(Flag, \+ '$iso', domain_error(prolog_flag, Flag), current_prolog_flag/2),
        unset_flag(Flag, Value)
    ;   '$member'(Flag-Value, Flags)
    ).

% Flags that programs for SWI-Prolog read before they set them. An engine runs on one processor.
unset_flag(Flag, Value) :-
    '$member'(Flag-Value, [cpu_count-1, stack_limit-1073741824, table_space-1073741824,
                           threads-false, optimise-false, autoload-true, encoding-utf8,
                           generate_debug_info-true, back_quotes-codes, character_escapes-true]).

current_char_conversion(From, To) :-
    allow(From, is_character(From), type_error(character, From), current_char_conversion/2),
    allow(To, is_character(To), type_error(character, To), current_char_conversion/2),
    '$conversions'(Pairs),
    (   nonvar(From)
    ->  ( '$member'(From-Image, Pairs) -> To = Image ; To = From )
    ;   '$member'(From-To, Pairs)
    ;   ( var(To) -> between(1, 255, Code), char_code(To, Code) ; true ),
        \+ '$member'(To-_, Pairs),
        From = To
    ).

is_character(Term) :- atom(Term), atom_length(Term, 1).

stream_property(Stream, Property) :-
    allow(Stream, ( Stream = '$stream'(Id), integer(Id) ; \+ '$iso', is_stream(Stream) ),
          domain_error(stream, Stream), stream_property/2),
    allow(Property, is_stream_property(Property),
          domain_error(stream_property, Property), stream_property/2),
    ( var(Stream) -> '$streams'(Streams) ; Streams = [Stream] ),
    findall(S-P, ( '$member'(S, Streams), '$stream_properties'(S, Ps), '$member'(P, Ps) ), Pairs),
    '$member'(Stream-Property, Pairs).

is_stream_property(Property) :-
    functor(Property, Name, Arity),
    '$member'(Name/Arity, [file_name/1, mode/1, input/0, output/0, alias/1, position/1,
                           end_of_stream/1, eof_action/1, reposition/1, type/1, encoding/1]).

% The innermost module may be unbound.
unqualified(_:Term, Module, Plain) :- nonvar(Term), Term = _:_, acyclic_term(Term), !,
    unqualified(Term, Module, Plain).
unqualified(Module:Plain, Module, Plain).

current_predicate(Qualified) :-
    unqualified(Qualified, Outer, Indicator),
    (   is_indicator_pattern(Indicator)
    ->  true
    ;   throw(error(type_error(predicate_indicator, Indicator), context(current_predicate/1, _)))
    ),
    Indicator = Spec/Arity,
    unqualified(Outer:Spec, Module, Name),
    '$predicates'(Name, Arity, All),
    (   nonvar(Module), atom(Name), integer(Arity)
    ->  once(( '$member'(Module:Name/Arity, All) ; '$member'(user:Name/Arity, All)
             ; Arity < 20, functor(Head, Name, Arity), '$is_imported'(Module:Head)
             ))
    ;   '$member'(Module:Name/Arity, All)
    ).

is_indicator_pattern(Name/Arity) :-
    ( var(Name) ; atom(Name) ; Name = _:_ ),
    ( var(Arity) ; integer(Arity), Arity >= 0 ).

current_predicate(Name, Qualified) :-
    unqualified(Qualified, Module, Head),
    ( var(Head) -> true ; functor(Head, Name, Arity) ),
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity).

predicate_property(Qualified, Property) :-
    unqualified(Qualified, Module, Head),
    ( callable(Head), \+ '$iso' -> true ; check_property(Head, Property) ),
    ( nonvar(Head), nonvar(Module) -> true ; current_predicate(_, Module:Head) ),
    (   '$describe'(Module:Head, Property, Home, Described)
    ->  (   var(Property)
        ->  findall(P, property(Described, Module, Home, P), Properties),
            '$member'(Property, Properties)
        ;   Property = implementation_module(Name)
        ->  public_name(Home, Name)
        ;   property(Described, Module, Home, Property)
        ->  true
        ;   clause_property(Property, Home:Head)
        )
    ;   Property == undefined
    ).

check_property(Head, Property) :-
    (   var(Head), '$iso'
    ->  throw(error(instantiation_error, context(predicate_property/2, _)))
    ;   true
    ),
    allow(Head, callable(Head), type_error(callable, Head), predicate_property/2),
    allow(Property, ( \+ '$iso' ; is_predicate_property(Property) ),
          domain_error(predicate_property, Property), predicate_property/2).

property(Described, _, _, Property) :- '$member'(Property, Described).
property(_, Module, Home, imported_from(From)) :-
    public_name(Home, From),
    From \== Module,
    ( '$iso' -> Home \== system, From == Home ; true ).

% These are given only when they are asked for by name.
clause_property(line_count(Line), Head) :-
    once(any_clause(Head, _, First)),
    First > 0,
    Line = First.
clause_property(number_of_rules(Count), Head) :-
    findall(x, ( any_clause(Head, Body, _), Body \== true, Body \= '$hidden':_ ), Rules),
    length(Rules, Count).

any_clause(Module:Head, Body, Line) :-
    functor(Head, Name, Arity),
    functor(General, Name, Arity),
    '$clause'(Module:General, Body, _:Line).

% The module of a file of lib/ has a `$` before its name.
public_name(Home, Name) :- ( atom_concat($, Plain, Home) -> Name = Plain ; Name = Home ).

is_predicate_property(Property) :-
    functor(Property, Name, Arity),
    '$member'(Name/Arity, [built_in/0, (dynamic)/0, static/0, defined/0, visible/0, undefined/0,
                           (multifile)/0, (discontiguous)/0, exported/0, number_of_clauses/1,
                           file/1, imported_from/1, (meta_predicate)/1, foreign/0, system/0,
                           interpreted/0]).
