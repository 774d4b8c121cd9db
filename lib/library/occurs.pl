% Finding and counting subterms.
:- module(occurs, [
    sub_term/2, contains_term/2, free_of/2, free_of_term/2, sub_var/2, contains_var/2,
    free_of_var/2, occurrences_of_term/3, occurrences_of_var/3, sub_term_shared_variables/3
]).

sub_term(Term, Term).
sub_term(Part, Term) :-
    compound(Term),
    Term =.. [_|Arguments],
    member(Argument, Arguments),
    sub_term(Part, Argument).

sub_var(Part, Term) :-
    must_be(acyclic, Term),
    ( var(Part) -> term_variables(Term, All), member(Found, All) ; sub_term(Found, Term) ),
    Found == Part, !.

contains_var(Part, Term) :- sub_var(Part, Term).
free_of_var(Part, Term) :- \+ sub_var(Part, Term).
contains_term(Part, Term) :- must_be(acyclic, Term), sub_term(Part, Term), !.
free_of(Part, Term) :- \+ contains_term(Part, Term).
free_of_term(Part, Term) :- \+ contains_term(Part, Term).

occurrences_of_term(Part, Term, Count) :-
    must_be(acyclic, Term),
    aggregate_all(count, sub_term(Part, Term), Count).

occurrences_of_var(Part, Term, Count) :-
    must_be(acyclic, Term),
    aggregate_all(count, ( sub_term(X, Term), X == Part ), Count).

sub_term_shared_variables(Part, Term, Shared) :-
    term_variables(Part, Variables),
    include(is_also_outside(Part, Term), Variables, Found),
    sort(Found, Shared).

is_also_outside(Part, Term, Variable) :-
    occurrences_of_var(Variable, Part, Inside),
    occurrences_of_var(Variable, Term, All),
    All > Inside.
