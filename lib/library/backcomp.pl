% Names that SWI-Prolog once had, and still accepts.
:- module(backcomp, [
    'C'/3, concat/3, substring/4, free_variables/2, hash_term/2, proper_list/1, displayq/1,
    displayq/2, sformat/2, read_clause/1, read_clause/2, read_variables/2, read_variables/3,
    feature/2, set_feature/2, current_module/2, export_list/2, at_initialization/1,
    setup_and_call_cleanup/3, setup_and_call_cleanup/4, fileerrors/2, hash/1, index/1
]).
:- meta_predicate at_initialization(0), setup_and_call_cleanup(0, 0, 0),
    setup_and_call_cleanup(0, 0, ?, 0).

'C'([Item|Rest], Item, Rest).
concat(Front, Back, Atom) :- atom_concat(Front, Back, Atom).
free_variables(Term, Variables) :- term_variables(Term, Variables).
hash_term(Term, Hash) :- term_hash(Term, Hash).
proper_list(Term) :- is_list(Term).
displayq(Term) :- display(Term).
displayq(Stream, Term) :- display(Stream, Term).
sformat(String, Format) :- format(string(String), Format, []).
read_clause(Term) :- read(Term).
read_clause(Stream, Term) :- read(Stream, Term).
read_variables(Term, Names) :- read_term(Term, [variable_names(Names)]).
read_variables(Stream, Term, Names) :- read_term(Stream, Term, [variable_names(Names)]).
feature(Flag, Value) :- current_prolog_flag(Flag, Value).
set_feature(Flag, Value) :- set_prolog_flag(Flag, Value).
current_module(Module, File) :- module_property(Module, file(File)).
export_list(Module, Exports) :- module_property(Module, exports(Exports)).
at_initialization(Goal) :- initialization(Goal).
setup_and_call_cleanup(Setup, Goal, Cleanup) :- setup_call_cleanup(Setup, Goal, Cleanup).

setup_and_call_cleanup(Setup, Goal, Catcher, Cleanup) :-
    setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup).

substring(Text, Start, Length, Part) :-
    Before is Start - 1,
    sub_string(Text, Before, Length, _, Part).

% A file that cannot be opened is always an error.
fileerrors(true, New) :- ( New = true -> true ; domain_error(fileerrors, New) ).

% Every argument is indexed when a call needs it, so these hints change nothing.
hash(Predicates) :- must_be(nonvar, Predicates).
index(Head) :- must_be(nonvar, Head).
