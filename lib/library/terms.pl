% More on terms and numbers.
:- module(terms, [
    compound_name_arguments/3, compound_name_arity/3, duplicate_term/2, numbervars/1, variant/2,
    sub_term/2, contains_term/2, free_of/2, sub_var/2, contains_var/2, free_of_var/2,
    occurrences_of_term/3, occurrences_of_var/3, mapargs/3, mapsubterms/3, term_subsumer/3,
    subsumes_chk/2, nonground/2, divmod/4, pow/3, abs/2, truncate/2, option/2, option/3,
    select_option/3, select_option/4
]).
:- meta_predicate mapargs(2, ?, ?), mapsubterms(2, ?, ?).

compound_name_arguments(Term, Name, Arguments) :-
    ( var(Term) -> true ; must_be(compound, Term) ),
    Term =.. [Name|Arguments].

compound_name_arity(Term, Name, Arity) :-
    ( var(Term) -> true ; must_be(compound, Term) ),
    functor(Term, Name, Arity).

duplicate_term(Term, Copy) :- copy_term(Term, Copy).
numbervars(Term) :- numbervars(Term, 0, _).
variant(A, B) :- A =@= B.
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).
nonground(Term, Variable) :- term_variables(Term, [Variable|_]).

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

occurrences_of_term(Part, Term, Count) :-
    must_be(acyclic, Term),
    aggregate_all(count, sub_term(Part, Term), Count).

occurrences_of_var(Part, Term, Count) :-
    must_be(acyclic, Term),
    aggregate_all(count, ( sub_term(X, Term), X == Part ), Count).

mapargs(Goal, Term0, Term) :-
    ( var(Term0) -> functor(Term, Name, Arity), functor(Term0, Name, Arity) ; true ),
    Term0 =.. [Name|Arguments0],
    same_length(Arguments0, Arguments),
    Term =.. [Name|Arguments],
    maplist(Goal, Arguments0, Arguments).

mapsubterms(Goal, Term0, Term) :-
    must_be(acyclic, Term0),
    replaced(Goal, Term0, Term).

replaced(Goal, Term0, Term) :-
    (   call(Goal, Term0, New) -> Term = New
    ;   compound(Term0) -> mapargs(replaced(Goal), Term0, Term)
    ;   Term = Term0
    ).

% Plotkin's least general generalisation. Equal pairs of subterms get one result.
term_subsumer(A, B, General) :-
    must_be(acyclic, A-B),
    empty_assoc(Seen),
    generalised(A, B, Result, Seen, _),
    General = Result.

generalised(A, B, General, Seen0, Seen) :-
    (   A == B
    ->  General = A,
        Seen = Seen0
    ;   get_assoc(A-B, Seen0, General)
    ->  Seen = Seen0
    ;   put_assoc(A-B, Seen0, General, Seen1),
        (   compound(A), compound(B), functor(A, Name, Arity), functor(B, Name, Arity)
        ->  A =.. [_|As],
            B =.. [_|Bs],
            foldl(generalised, As, Bs, Gs, Seen1, Seen),
            General =.. [Name|Gs]
        ;   Seen = Seen1
        )
    ).

divmod(Dividend, Divisor, Quotient, Remainder) :-
    Quotient is Dividend div Divisor,
    Remainder is Dividend mod Divisor.

pow(Base, Exponent, Power) :- Power is Base ** Exponent.
abs(X, Y) :- Y is abs(X).
truncate(X, Y) :- Y is truncate(X).

option(Option, Options) :- select_option(Option, Options, _).

option(Option, Options, Default) :- select_option(Option, Options, _, Default).

select_option(Option, Options, Rest) :- given(Option, Options, Found, Rest), Option = Found.

select_option(Option, Options, Rest, Default) :-
    (   given(Option, Options, Found, Others)
    ->  Option-Rest = Found-Others
    ;   arg(1, Option, Default),
        Rest = Options
    ).

given(Option, Options, Found, Rest) :-
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    (   selectchk(Found, Options, Rest)
    ->  true
    ;   Found =.. [Name, Value],
        selectchk(Name=Value, Options, Rest)
    ).
