% Checking types, and raising the standard errors.
:- module(error, [
    must_be/2, is_of_type/2, type_error/2, domain_error/2, existence_error/2, permission_error/3,
    instantiation_error/1, uninstantiation_error/1, resource_error/1, representation_error/1,
    syntax_error/1, existence_error/3, has_type/2, current_type/3
]).

type_error(Type, Term) :- throw(error(type_error(Type, Term), _)).
domain_error(Domain, Term) :- throw(error(domain_error(Domain, Term), _)).
existence_error(Kind, Term) :- throw(error(existence_error(Kind, Term), _)).
existence_error(Kind, Term, Place) :- throw(error(existence_error(Kind, Term, Place), _)).
permission_error(Action, Kind, Term) :- throw(error(permission_error(Action, Kind, Term), _)).
instantiation_error(_) :- throw(error(instantiation_error, _)).
uninstantiation_error(Term) :- throw(error(uninstantiation_error(Term), _)).
resource_error(Resource) :- throw(error(resource_error(Resource), _)).
representation_error(Limit) :- throw(error(representation_error(Limit), _)).
syntax_error(Message) :- throw(error(syntax_error(Message), _)).

must_be(Type, Term) :-
    (   atom(Type), is_plainly(Type, Term) -> true
    ;   is_of_type(Type, Term) -> true
    ;   refuse(Type, Term)
    ).

% The commonest checks, with no goal to build and call.
is_plainly(atom, X) :- atom(X).
is_plainly(atomic, X) :- atomic(X).
is_plainly(callable, X) :- callable(X).
is_plainly(integer, X) :- integer(X).
is_plainly(nonneg, X) :- integer(X), X >= 0.
is_plainly(nonvar, X) :- nonvar(X).
is_plainly(positive_integer, X) :- integer(X), X > 0.

is_of_type(Type, Term) :-
    (   var(Type) -> instantiation_error(Type)
    ;   test_for(Type, Term, Test) -> ( call(Test) -> true )
    ;   is_programs_type(Type) -> once(call(error:has_type, Type, Term))
    ;   existence_error(type, Type)
    ).

% A program adds types by clauses for error:has_type/2.
is_programs_type(Type) :-
    current_predicate(error:has_type/2),
    \+ \+ clause(error:has_type(Type, _), _).

has_type(Type, Term) :- is_of_type(Type, Term).

current_type(Type, Term, Test) :- test_for(Type, Term, Test).
current_type(Type, Term, Module:Test) :-
    current_predicate(error:has_type/2),
    clause(error:has_type(Type, Term), Body),
    strip_module(error:Body, Module, Test).

test_for(any, _, true).
test_for(acyclic, X, acyclic_term(X)).
test_for(atom, X, atom(X)).
test_for(atomic, X, atomic(X)).
test_for(between(Low, High), X, is_between(Low, High, X)).
test_for(boolean, X, ( X == true ; X == false )).
test_for(callable, X, callable(X)).
test_for(char, X, ( atom(X), atom_length(X, 1) )).
test_for(chars, X, is_of_type(list(char), X)).
test_for(code, X, is_between(0, 0x10ffff, X)).
test_for(codes, X, is_of_type(list(code), X)).
test_for(compound, X, compound(X)).
test_for(constant, X, atomic(X)).
test_for(cyclic, X, cyclic_term(X)).
test_for(encoding, X, is_of_type(oneof([utf8, iso_latin_1, octet, ascii, text, utf16be, utf16le,
                                        unicode_be, unicode_le]), X)).
test_for(float, X, float(X)).
test_for(ground, X, ground(X)).
test_for(integer, X, integer(X)).
test_for(list, X, is_list(X)).
test_for(list(Type), X, ( is_list(X), maplist(is_of_type(Type), X) )).
test_for(list_or_partial_list, X, ( '$skip_list'(_, X, Tail), ( var(Tail) ; Tail == [] ) )).
test_for(negative_integer, X, ( integer(X), X < 0 )).
test_for(nonneg, X, ( integer(X), X >= 0 )).
test_for(nonvar, X, nonvar(X)).
test_for(number, X, number(X)).
test_for(oneof(List), X, ( nonvar(X), memberchk(X, List) )).
test_for(pair, X, ( nonvar(X), X = _-_ )).
test_for(positive_integer, X, ( integer(X), X > 0 )).
test_for(proper_list, X, is_list(X)).
test_for(rational, X, integer(X)).
test_for(stream, X, is_stream(X)).
test_for(string, X, string(X)).
test_for(symbol, X, atom(X)).
test_for(text, X, ( atom(X) ; string(X) ; is_of_type(chars, X) ; is_of_type(codes, X) )).
test_for(type, X, ( ground(X), ( test_for(X, _, _) ; is_programs_type(X) ) )).
test_for(var, X, var(X)).

is_between(Low, High, X) :-
    ( integer(Low), \+ float(High) -> integer(X) ; number(X) ),
    X >= Low,
    ( atom(High) -> true ; X =< High ).

refuse(var, X) :- !, uninstantiation_error(X).
refuse(Type, X) :- ( var(X) ; Type == ground ), !, instantiation_error(X).
refuse(Type, X) :-
    memberchk(Type-Element, [list-any, proper_list-any, list(E)-E, chars-char, codes-code]), !,
    '$skip_list'(_, X, Tail),
    (   var(Tail) -> instantiation_error(X)
    ;   Tail == [] -> maplist(must_be(Element), X)
    ;   type_error(list, X)
    ).
refuse(list_or_partial_list, X) :- !, type_error(list, X).
refuse(acyclic, X) :- !, domain_error(acyclic_term, X).
refuse(cyclic, X) :- !, domain_error(cyclic_term, X).
refuse(Type, X) :- type_error(Type, X).
