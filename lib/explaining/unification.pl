% Substitutions as values. A substitution is a list of Var = Term. Nothing here binds its inputs.
:- module(unification, [
    mgu/3, match/3, apply_substitution/3, compose_substitutions/3, more_general/3,
    unification_failure/3, term_list_notation/2
]).

mgu(A, B, Substitution) :-
    must_be(acyclic, A-B),
    renamed(A-B, Variables, Values, CopyA-CopyB),
    unify_with_occurs_check(CopyA, CopyB),
    restore_names(Variables, Values),
    bindings(Variables, Values, Substitution).

% A copy of a term, with its variables and their copies.
renamed(Term, Variables, Copies, Copy) :-
    term_variables(Term, Variables),
    copy_term_nat(Variables-Term, Copies-Copy).

% Each copy that is still unbound becomes the last of the variables that it stands for.
restore_names(Variables, Values) :-
    copy_term_nat(Values, Marks),
    restore_names(Variables, Values, Marks).

restore_names([], [], []).
restore_names([Variable|Variables], [Value|Values], [Mark|Marks]) :-
    restore_names(Variables, Values, Marks),
    ( var(Mark) -> Mark = named, Value = Variable ; true ).

bindings(Variables, Values, Substitution) :-
    foldl(binding, Variables, Values, Bindings, []),
    Substitution = Bindings.

binding(Variable, Value) --> ( { Variable == Value } -> [] ; [Variable = Value] ).

match(Pattern, Term, Substitution) :-
    must_be(acyclic, Pattern-Term),
    renamed(Pattern, Variables, Values, Copy),
    subsumes_term(Copy, Term),
    Copy = Term,
    bindings(Variables, Values, Substitution).

% Checks a substitution, and gives its two sides.
sides(Substitution, Variables, Values) :-
    must_be(acyclic, Substitution),
    must_be(list, Substitution),
    maplist(binding_sides, Substitution, Variables, Values),
    ( is_set(Variables) -> true ; domain_error(substitution, Substitution) ).

binding_sides(Binding, Variable, Value) :-
    must_be(nonvar, Binding),
    ( Binding = (Variable = Value), var(Variable) -> true ; type_error(binding, Binding) ).

% The copy of a variable that is replaced is bound to its value; that of any other, to itself.
apply_substitution(Substitution, Term, Result) :-
    sides(Substitution, Variables, Values),
    renamed(Variables-Term, All, Copies, Replaced-Copy),
    append(Variables, Kept, All),
    append(Replaced, Kept, Copies),
    Replaced = Values,
    Result = Copy.

compose_substitutions(First, Second, Composed) :-
    sides(First, Variables1, _),
    sides(Second, Variables2, _),
    term_variables(Variables1-Variables2, Variables),
    apply_substitution(First, Variables, Halfway),
    apply_substitution(Second, Halfway, Values),
    bindings(Variables, Values, Composed).

more_general(General, Specific, Rest) :-
    sides(General, Variables1, _),
    sides(Specific, Variables2, _),
    term_variables(Variables1-Variables2, Variables),
    apply_substitution(General, Variables, Pattern),
    apply_substitution(Specific, Variables, Instance),
    match(Pattern, Instance, Rest).

unification_failure(A, B, Reason) :-
    must_be(acyclic, A-B),
    renamed(A-B, Variables, Values, CopyA-CopyB),
    '$mismatch'(CopyA, CopyB, true, at(Path, Left, Right)),
    restore_names(Variables, Values),
    (   var(Left) -> Reason = occurs(Path, Left, Right)
    ;   var(Right) -> Reason = occurs(Path, Right, Left)
    ;   Reason = clash(Path, Left, Right)
    ).

term_list_notation(Term, List) :-
    must_be(acyclic, Term-List),
    ( var(Term) -> from_list(List, Term) ; to_list(Term, List) ).

to_list(Term, List) :-
    (   compound(Term)
    ->  Term =.. [Name|Arguments],
        maplist(to_list, Arguments, Items),
        List = [Name|Items]
    ;   List = Term
    ).

from_list(List, Term) :-
    (   compound(List)
    ->  must_be(list, List),
        List = [Name|Items],
        must_be(atom, Name),
        maplist(from_list, Items, Arguments),
        Term =.. [Name|Arguments]
    ;   Term = List
    ).
