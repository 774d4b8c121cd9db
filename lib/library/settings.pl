% A program's named settings, each with a type and a default.
:- module(settings, [
    setting/2, setting/4, set_setting/2, set_setting_default/2, restore_setting/1,
    current_setting/1, setting_property/2, list_settings/0, list_settings/1, load_settings/1,
    load_settings/2, save_settings/0, save_settings/1, convert_setting_text/3
]).
:- meta_predicate setting(:, ?), setting(:, +, +, +), set_setting(:, +), set_setting_default(:, +),
    restore_setting(:), current_setting(:), setting_property(:, ?).

% declared(Name, Module, Type, Default, Comment), and changed(Name, Module, Value).
:- dynamic declared/5, changed/3, settings_file/1.

% Unlike strip_module/3, it lets the module be unbound.
named(Qualified, Module, Name) :-
    strip_module(Qualified, Own, Plain),
    ( nonvar(Plain), Plain = Module:Name -> true ; Module:Name = Own:Plain ).

known(Qualified, Module, Name, Type) :-
    named(Qualified, Module, Name),
    must_be(ground, Module:Name),
    ( declared(Name, Module, Type, _, _) -> true ; existence_error(setting, Module:Name) ).

setting(Qualified, Type, Default, Comment) :-
    named(Qualified, Module, Name),
    must_be(atom, Name),
    retractall(declared(Name, Module, _, _, _)),
    assertz(declared(Name, Module, Type, Default, Comment)).

setting(Qualified, Value) :-
    named(Qualified, Module, Name),
    ( ground(Module:Name) -> known(Qualified, _, _, _) ; true ),
    declared(Name, Module, Type, Default, _),
    ( changed(Name, Module, Own) -> true ; default_value(Default, Module, Type, Own) ),
    Value = Own.

default_value(Default, Module, Type, Value) :-
    (   var(Default)
    ->  Value = Default
    ;   Default = env(Variable, Otherwise)
    ->  (   getenv(Variable, Text) -> convert_setting_text(Type, Text, Value)
        ;   default_value(Otherwise, Module, Type, Value)
        )
    ;   Default = env(Variable)
    ->  ( getenv(Variable, Text) -> true ; existence_error(environment_variable, Variable) ),
        convert_setting_text(Type, Text, Value)
    ;   Default = setting(Other)
    ->  setting(Module:Other, Value)
    ;   is_numeric(Type)
    ->  mapsubterms(referred_to(Module), Default, Expression),
        evaluated(Type, Expression, Value)
    ;   Value = Default
    ).

referred_to(Module, Term, Value) :-
    memberchk(Term, [env(_), env(_, _), setting(_)]),
    default_value(Term, Module, number, Value).

is_numeric(Type) :-
    memberchk(Type, [integer, nonneg, positive_integer, negative_integer, float, number,
                     between(_, _)]).

evaluated(Type, Expression, Value) :-
    ( Type == float -> Value is float(Expression) ; Value is Expression ).

convert_setting_text(Type, Text, Value) :-
    (   ( memberchk(Type, [atom, boolean]) ; Type = oneof(_) ) -> atom_string(Value, Text)
    ;   Type == string -> text_to_string(Text, Value)
    ;   is_numeric(Type) -> term_string(Expression, Text), evaluated(Type, Expression, Value)
    ;   term_string(Value, Text)
    ),
    must_be(Type, Value).

set_setting(Qualified, Value) :-
    known(Qualified, Module, Name, Type),
    must_be(Type, Value),
    announcing(Module:Name, store(Name, Module, Value)).

store(Name, Module, Value) :-
    retractall(changed(Name, Module, _)),
    assertz(changed(Name, Module, Value)).

restore_setting(Qualified) :-
    known(Qualified, Module, Name, _),
    announcing(Module:Name, retractall(changed(Name, Module, _))).

set_setting_default(Qualified, Default) :-
    known(Qualified, Module, Name, Type),
    declared(Name, Module, _, _, Comment), !,
    announcing(Module:Name, setting(Module:Name, Type, Default, Comment)).

announcing(Setting, Change) :-
    setting(Setting, Old),
    call(Change),
    setting(Setting, New),
    ( Old == New -> true ; broadcast(settings(changed(Setting, Old, New))) ).

current_setting(Qualified) :- named(Qualified, Module, Name), declared(Name, Module, _, _, _).

setting_property(Qualified, Property) :-
    named(Qualified, Module, Name),
    declared(Name, Module, Type, Default, Comment),
    '$member'(Property, [comment(Comment), type(Type), default(Default)]).

list_settings :- list_settings(_).

list_settings(Module) :-
    forall(( declared(Name, Module, _, _, Comment), setting(Module:Name, Value) ),
           format("~q ~t~30|~q ~t~50|~w~n", [Module:Name, Value, Comment])).

load_settings(File) :- load_settings(File, []).

load_settings(File, Options) :-
    absolute_file_name(File, Path),
    asserta(settings_file(Path)),
    ( exists_file(Path) -> read_file_to_terms(Path, Terms, []) ; Terms = [] ),
    forall(member(setting(Module:Name, Value), Terms),
           (   declared(Name, Module, _, _, _) -> set_setting(Module:Name, Value)
           ;   option(undefined(load), Options) -> store(Name, Module, Value)
           ;   print_message(error, error(existence_error(setting, Module:Name), _))
           )).

save_settings :-
    (   settings_file(Path) -> save_settings(Path)
    ;   throw(error(context_error(settings, no_default_file), _))
    ).

save_settings(File) :-
    setup_call_cleanup(open(File, write, Out),
                       forall(changed(Name, Module, Value),
                              portray_clause(Out, setting(Module:Name, Value))),
                       close(Out)).
