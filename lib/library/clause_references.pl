% Working on one clause, by its reference. assertz/2 and clause/3 are built in, and erase/1 is with
% the records.
:- module(clause_references, [instance/2, nth_clause/3, clause_property/2]).
:- meta_predicate nth_clause(:, ?, ?).

is_clause_reference(Term) :- subsumes_term('$clause'(_, _), Term).

instance(Reference, Term) :-
    (   subsumes_term('$record'(_), Reference)
    ->  recorded(_, Term, Reference)
    ;   must_be(nonvar, Reference),
        clause(_:Head, Body, Reference),
        Term = (Head :- Body)
    ).

nth_clause(Qualified, Number, Reference) :-
    strip_module(Qualified, Module, Given),
    (   nonvar(Reference)
    ->  clause(Home:Head, _, Reference),
        most_general(Head, General),
        ( var(Given), Home \== Module -> Given = Home:General ; Given = General )
    ;   must_be(callable, Given),
        most_general(Given, General),
        Home = Module
    ),
    findall(Each, clause(Home:General, _, Each), All),
    (   nonvar(Reference) -> once(nth1(Number, All, Reference))
    ;   nth1(Number, All, Reference)
    ).

most_general(Head, General) :- functor(Head, Name, Arity), functor(General, Name, Arity).

clause_property(Reference, Property) :-
    must_be(nonvar, Reference),
    ( is_clause_reference(Reference) -> true ; type_error(db_reference, Reference) ),
    findall(Each, property(Reference, Each), All),
    ( nonvar(Property) -> memberchk(Property, All) ; member(Property, All) ).

property(Reference, Property) :-
    (   '$clause_origin'(Reference, File, Line)
    ->  (   File \== '', member(Property, [line_count(Line), file(File), source(File)])
        ;   clause(_:_, true, Reference), Property = fact
        )
    ;   Property = erased
    ).
property('$clause'(Indicator, _), predicate(Indicator)).
property('$clause'(Module:_, _), module(Module)).
