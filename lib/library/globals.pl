% Counters and records that outlast backtracking.
:- module(globals, [
    flag/3, get_flag/2, set_flag/2, nb_current/2, gensym/2, reset_gensym/0, reset_gensym/1,
    recorda/2, recorda/3, recordz/2, recordz/3, recorded/2, recorded/3, erase/1,
    current_key/1, current_flag/1, nb_linkval/2
]).
:- dynamic flag_value/2, last_number/2, record/3.

key_of(Term, Key) :-
    (   atomic(Term)
    ->  Key = Term
    ;   must_be(nonvar, Term),
        functor(Term, Name, Arity),
        functor(Key, Name, Arity)
    ).

get_flag(Term, Value) :-
    key_of(Term, Key),
    ( flag_value(Key, Stored) -> Value = Stored ; Value = 0 ).

set_flag(Term, Value) :-
    key_of(Term, Key),
    ( atomic(Value) -> true ; must_be(atomic, Value) ),
    retractall(flag_value(Key, _)),
    assertz(flag_value(Key, Value)).

flag(Key, Old, New) :-
    get_flag(Key, Old),
    ( atom(New) -> Value = New ; Value is New ),
    set_flag(Key, Value).

current_flag(Key) :- flag_value(Key, _), Key \== '$record'.

nb_linkval(Name, Value) :- nb_setval(Name, Value).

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

% A clause keeps no attributes. So the tag of a term that has some is Id-Goal, and Goal puts them back.
new_record(Name, Term, '$record'(Id), record(Key, Term, Tag)) :-
    key_of(Name, Key),
    flag('$record', Id, Id + 1),
    ( '$term_attributes'(Term, []) -> Tag = Id ; '$reviver'(Term, Goal), Tag = Id-Goal ).

recorded(Name, Term) :- recorded(Name, Term, _).

recorded(Name, Term, '$record'(Id)) :-
    ( var(Name) -> Key = Name ; key_of(Name, Key) ),
    (   var(Id) -> record(Key, Term, Tag)
    ;   record(Key, Term, Id) -> Tag = Id
    ;   Tag = Id-_,
        record(Key, Term, Tag)
    ),
    ( Tag = Number-Goal -> Id = Number, call(Goal) ; Id = Tag ).

current_key(Key) :-
    findall(Found, record(Found, _, _), All),
    maplist(numbered, All, Ground),
    pairs_keys_values(Pairs, Ground, All),
    sort(1, @<, Pairs, Distinct),
    member(_-Key, Distinct).

numbered(Term, Ground) :- copy_term(Term, Ground), numbervars(Ground, 0, _).

erase(Reference) :- subsumes_term('$clause'(_, _), Reference), !,
    '$erase_clause'(Reference).
erase(Reference) :-
    must_be(ground, Reference),
    (   Reference = '$record'(Id), ( retract(record(_, _, Id)) ; retract(record(_, _, Id-_)) )
    ->  true
    ;   existence_error(db_reference, Reference)
    ).
