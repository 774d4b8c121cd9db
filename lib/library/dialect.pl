% Directives that programs written for other systems use.
:- module(dialect, [(table)/1, unknown/2, license/1, set_prolog_stack/2]).

table(Predicates) :-
    throw(error(existence_error(source_sink, library(tabling)), context((table)/1, Predicates))).

unknown(Old, New) :- current_prolog_flag(unknown, Old), set_prolog_flag(unknown, New).

% These change nothing here.
license(Name) :- must_be(atom, Name).
set_prolog_stack(Stack, Property) :- must_be(atom, Stack), must_be(compound, Property).
