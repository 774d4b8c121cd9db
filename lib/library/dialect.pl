% Directives that programs written for other systems use.
:- module(dialect, [
    unknown/2, expects_dialect/1, require/1, predicate_options/3, noprofile/1, license/1,
    license/2, set_prolog_stack/2, set_prolog_gc_thread/1, trim_stacks/0, garbage_collect_atoms/0,
    garbage_collect_clauses/0, make_reload_file/1, abort/0, prolog_current_choice/1, prolog_cut_to/1
]).
:- meta_predicate make_reload_file(:).

unknown(Old, New) :- current_prolog_flag(unknown, Old), set_prolog_flag(unknown, New).

make_reload_file(File) :- consult(File).
abort :- throw('$aborted').
prolog_current_choice(Choice) :- '$level'(Choice).
prolog_cut_to(Choice) :- '$cut'(Choice).

% One collection covers all three.
trim_stacks :- garbage_collect.
garbage_collect_atoms :- garbage_collect.
garbage_collect_clauses :- garbage_collect.

% These change nothing here.
expects_dialect(Dialect) :- must_be(atom, Dialect).
require(Predicates) :- must_be(nonvar, Predicates).
predicate_options(Predicate, Index, Options) :-
    must_be(nonvar, Predicate),
    must_be(positive_integer, Index),
    must_be(list, Options).
noprofile(Predicates) :- must_be(nonvar, Predicates).
set_prolog_gc_thread(Status) :- must_be(atom, Status).
license(Name, Component) :- must_be(atom, Name), must_be(nonvar, Component).
license(Name) :- must_be(atom, Name).
set_prolog_stack(Stack, Property) :- must_be(atom, Stack), must_be(compound, Property).
