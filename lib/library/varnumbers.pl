% Turning variables into '$VAR'(N) terms, and those back into variables.
:- module(varnumbers, [
    numbervars/1, numbervars/4, var_number/2, varnumbers/2, varnumbers/3, varnumbers_names/3,
    max_var_number/3
]).

numbervars(Term) :- numbervars(Term, 0, _).

numbervars(Term, Start, End, Options) :-
    must_be(integer, Start),
    option(functor_name(Name), Options, '$VAR'),
    option(attvar(IfAttributed), Options, error),
    (   option(singletons(true), Options), acyclic_term(Term)
    ->  term_singletons(Term, Singletons),
        foldl(labelled(Name, IfAttributed), Singletons, '_', _)
    ;   true
    ),
    term_variables(Term, Variables),
    foldl(labelled(Name, IfAttributed), Variables, Start, End).

labelled(Name, IfAttributed, Variable, Label, Next) :-
    (   attvar(Variable), IfAttributed == skip
    ->  Next = Label
    ;   attvar(Variable), IfAttributed == error
    ->  type_error(free_of_attvar, Variable)
    ;   del_attrs(Variable),
        Variable =.. [Name, Label],
        ( integer(Label) -> Next is Label + 1 ; Next = Label )
    ).

var_number(Term, Number) :- nonvar(Term), Term = '$VAR'(Number).

varnumbers(Term, Copy) :- varnumbers(Term, 0, Copy).

varnumbers(Term, Start, Copy) :-
    must_be(integer, Start),
    with_variables(is_from(Start), Term, Copy, _).

varnumbers_names(Term, Copy, Names) :-
    with_variables(nonvar, Term, Copy, Pairs),
    maplist(equation, Pairs, Names).

equation(Name-Variable, Name = Variable).

is_from(Start, Label) :- integer(Label), Label >= Start.

with_variables(IsWanted, Term, Copy, Pairs) :-
    empty_assoc(None),
    foldsubterms(variable_for(IsWanted), Term, Result, None, Seen),
    assoc_to_list(Seen, Pairs),
    Copy = Result.

variable_for(IsWanted, Term, Variable, Seen0, Seen) :-
    var_number(Term, Label),
    call(IsWanted, Label),
    ( get_assoc(Label, Seen0, Variable) -> Seen = Seen0 ; put_assoc(Label, Seen0, Variable, Seen) ).

max_var_number(Term, Start, Max) :- foldsubterms(higher, Term, Start, Max).

higher(Term, Max0, Max) :- var_number(Term, Number), integer(Number), Max is max(Max0, Number).
