% Named fields: `:- record point(x:integer=0, y=0)` defines point_x/2, make_point/2 and their kin.
:- module(record, [(record)/1, current_record/2, current_record_predicate/2, op(1150, fx, record)]).
:- meta_predicate record(:), current_record(?, :), current_record_predicate(?, :).
:- dynamic declared/3.

record(Qualified) :-
    strip_module(Qualified, Module, Spec),
    must_be(callable, Spec),
    (   Spec = (First, Rest)
    ->  record(Module:First),
        record(Module:Rest)
    ;   findall(Clause, definition(Module, Spec, Clause), Clauses),
        compile_aux_clauses(Module:Clauses),
        functor(Spec, Name, _),
        retractall(declared(Name, Module, _)),
        assertz(declared(Name, Module, Spec))
    ).

current_record(Name, Qualified) :-
    strip_module(Qualified, Module, Spec),
    declared(Name, Module, Spec).

current_record_predicate(Name, Qualified) :-
    strip_module(Qualified, Module, Indicator),
    declared(Name, Module, Spec),
    findall(N/A, ( definition(Module, Spec, (Head :- _)), functor(Head, N, A) ), Indicators),
    list_to_set(Indicators, Distinct),
    member(Indicator, Distinct).

field(Spec, field(Name, Type, Default)) :-
    must_be(nonvar, Spec),
    ( Spec = (Typed = Default) -> must_be(nonvar, Typed) ; Typed = Spec ),
    ( Typed = Name:Type -> must_be(nonvar, Type) ; Name = Typed, Type = any ),
    must_be(atom, Name).

% The clauses of one predicate come together.
definition(Module, Spec, (Head :- Body)) :-
    Spec =.. [Name|Specs],
    maplist(field, Specs, Fields),
    (   for_record(record(Module, Name, Fields), Parts, Arguments, Body)
    ;   nth1(Index, Fields, _),
        for_field(record(Module, Name, Fields), Index, Parts, Arguments, Body)
    ),
    goal(Parts, Arguments, Head).

goal(Parts, Arguments, Goal) :-
    atomic_list_concat(Parts, '_', Name),
    Goal =.. [Name|Arguments].

for_record(record(Module, Name, Fields), [is, Name], [Term], (nonvar(Term), Term = Shape, Tests)) :-
    foldl(with_test(Module), Fields, Values, Tests, true),
    Shape =.. [Name|Values].
for_record(record(_, Name, Fields), [default, Name], [Term], true) :-
    maplist(arg(3), Fields, Defaults),
    Term =.. [Name|Defaults].
for_record(record(_, Name, _), [make, Name], [Given, Term], Make) :-
    goal([make, Name], [Given, Term, []], Make).
for_record(record(_, Name, _), [make, Name], [Given, Term, Rest], (Default, Set)) :-
    goal([default, Name], [Term0], Default),
    goal([set, Name, fields], [Given, Term0, Term, Rest], Set).
for_record(Record, [Name, data], [Field, Term, Value], true) :-
    Record = record(_, Name, _),
    replacement(Record, _, Field, Value, _, Term, _, _).
for_record(record(_, Name, _), [set, Name, fields], [Given, Term0, Term], Set) :-
    goal([set, Name, fields], [Given, Term0, Term, []], Set).
for_record(record(_, Name, _), [set, Name, fields], [[], Term, Term, []], true).
for_record(record(_, Name, _), [set, Name, fields], [[One|Given], Term0, Term, Rest0],
           ( ( SetOne -> Rest0 = Rest ; Term1 = Term0, Rest0 = [One|Rest] ), SetOthers )) :-
    goal([set, Name, field], [One, Term0, Term1], SetOne),
    goal([set, Name, fields], [Given, Term1, Term, Rest], SetOthers).
for_record(Record, [set, Name, field], [One, Term0, Term], Check) :-
    Record = record(_, Name, _),
    replacement(Record, _, Field, _, New, Term0, Term, Check),
    One =.. [Field, New].

for_field(Record, Index, Parts, Arguments, Body) :-
    Record = record(_, Name, _),
    replacement(Record, Index, Field, Old, New, Term0, Term, Check),
    member(Parts-Arguments-Body,
           [ [Name, Field]-[Term0, Old]-true,
             [set, Field, of, Name]-[New, Any]-(Check, setarg(Index, Any, New)),
             [set, Field, of, Name]-[New, Term0, Term]-Check,
             [nb_set, Field, of, Name]-[New, Any]-(Check, nb_setarg(Index, Any, New)) ]).

% Term is Term0 with New in place of Old, in the field at Index. Check raises if New is ill-typed.
replacement(record(Module, Name, Fields), Index, Field, Old, New, Term0, Term, Check) :-
    nth1(Index, Fields, field(Field, Type, _)),
    same_length(Fields, Olds),
    nth1(Index, Olds, Old, Others),
    nth1(Index, News, New, Others),
    Term0 =.. [Name|Olds],
    Term =.. [Name|News],
    (   Type == any -> Check = true
    ;   record_test(Module, Type, New, Test) -> Check = ( Test -> true ; type_error(Type, New) )
    ;   Check = must_be(Type, New)
    ).

with_test(Module, field(_, Type, _), Value, (Test, Tests), Tests) :-
    ( record_test(Module, Type, Value, Test) -> true ; Test = is_of_type(Type, Value) ).

% The name of an earlier record is a type too.
record_test(Module, Type, Value, Test) :-
    atom(Type),
    declared(Type, Module, _),
    goal([is, Type], [Value], Test).
