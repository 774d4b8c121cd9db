% Counters and records that outlast backtracking.
:- module(globals, [
    flag/3, get_flag/2, set_flag/2, nb_current/2, gensym/2, reset_gensym/0, reset_gensym/1,
    recorda/2, recorda/3, recordz/2, recordz/3, recorded/2, recorded/3, erase/1
]).
:- dynamic flag_value/2, last_number/2, record/3.

key_of(Term, Key) :-
    must_be(nonvar, Term),
    ( compound(Term) -> functor(Term, Name, Arity), functor(Key, Name, Arity) ; Key = Term ).

get_flag(Term, Value) :-
    key_of(Term, Key),
    ( flag_value(Key, Stored) -> Value = Stored ; Value = 0 ).

set_flag(Term, Value) :-
    key_of(Term, Key),
    must_be(atomic, Value),
    retractall(flag_value(Key, _)),
    assertz(flag_value(Key, Value)).

flag(Key, Old, New) :-
    get_flag(Key, Old),
    ( atom(New) -> Value = New ; Value is New ),
    set_flag(Key, Value).

nb_current(Name, Value) :-
    '$globals'(Names),
    (   nonvar(Name)
    ->  memberchk(Name, Names)
    ;   sort(Names, Sorted),
        member(Name, Sorted),
        \+ sub_atom(Name, 0, 1, _, $)
    ),
    b_getval(Name, Value).

gensym(Base, Atom) :-
    must_be(atomic, Base),
    ( retract(last_number(Base, Last)) -> Number is Last + 1 ; Number = 1 ),
    assertz(last_number(Base, Number)),
    atomic_list_concat([Base, Number], Atom).

reset_gensym :- reset_gensym(_).
reset_gensym(Base) :- retractall(last_number(Base, _)).

recorda(Key, Term) :- recorda(Key, Term, _).
recordz(Key, Term) :- recordz(Key, Term, _).
recorda(Key, Term, Reference) :- new_record(Key, Term, Reference, Record), asserta(Record).
recordz(Key, Term, Reference) :- new_record(Key, Term, Reference, Record), assertz(Record).

new_record(Name, Term, '$record'(Id), record(Key, Term, Id)) :-
    key_of(Name, Key),
    flag('$record', Id, Id + 1).

recorded(Name, Term) :- recorded(Name, Term, _).

recorded(Name, Term, '$record'(Id)) :-
    ( var(Name) -> Key = Name ; key_of(Name, Key) ),
    record(Key, Term, Id).

erase(Reference) :-
    must_be(ground, Reference),
    (   Reference = '$record'(Id), retract(record(_, _, Id))
    ->  true
    ;   existence_error(db_reference, Reference)
    ).
