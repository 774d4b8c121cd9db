% What programs use while they load and start.
:- module(loading, [
    '$expand'/2, expand_term/2, expand_goal/2, (initialization)/2, main/0, load_files/1,
    load_files/2, autoload/1, autoload/2, prolog_load_context/2, source_location/2, source_file/1,
    source_file/2, current_module/1, module_property/2, (table)/1, unknown/2, (public)/1,
    (module_transparent)/1, mode/1, det/1, license/1, set_prolog_stack/2, '$traced_query'/1
]).
:- meta_predicate expand_term(:, -), expand_goal(:, -), initialization(0, +), load_files(:),
    load_files(:, +), autoload(:), autoload(:, +), source_file(:, ?).

'$expand'(Module:Term, Clauses) :-
    expand_term(Module:Term, Expansion),
    ( is_list(Expansion) -> Terms = Expansion ; Terms = [Expansion] ),
    exclude(==(end_of_file), Terms, Kept),
    (   sub_atom(Module, 0, _, _, plunit_)
    ->  maplist('$expand_test', Kept, Clauses)
    ;   Clauses = Kept
    ).

expand_term(Qualified, Expansion) :-
    strip_module(Qualified, Module, Term),
    ( hook(term_expansion, Module, Term, Expanded) -> true ; Expanded = Term ),
    (   is_list(Expanded)
    ->  maplist(translated(Module), Expanded, Expansion)
    ;   translated(Module, Expanded, Expansion)
    ).

hook(Name, Module, Term, Result) :-
    nonvar(Term),
    ( Home = Module ; Module \== user, Home = user ),
    current_predicate(Home:Name/2),
    call(Home:Name, Term, Result).

translated(_, Term, Term) :- var(Term), !.
translated(Module, (Head --> Body), Clause) :- !,
    dcg_translate_rule((Head --> Body), Plain),
    translated(Module, Plain, Clause).
translated(Module, (Head :- Body), (Head :- Goal)) :- !, expanded(Module, [], Body, Goal).
translated(Module, (:- Body), (:- Goal)) :- !, expanded(Module, [], Body, Goal).
translated(_, Term, Term).

expand_goal(Qualified, Expansion) :-
    strip_module(Qualified, Module, Goal),
    expanded(Module, [], Goal, Expansion).

% A goal is not expanded again inside its own expansion.
expanded(Module, Seen, Goal, Expansion) :-
    (   var(Goal)
    ->  Expansion = Goal
    ;   \+ ( member(Earlier, Seen), Earlier =@= Goal ),
        hook(goal_expansion, Module, Goal, Next)
    ->  expanded(Module, [Goal|Seen], Next, Expansion)
    ;   Goal = findall(Template, Inner, List)
    ->  Expansion = findall(Template, Expanded, List),
        expanded(Module, Seen, Inner, Expanded)
    ;   memberchk(Goal, [(_, _), (_ ; _), (_ -> _), (_ *-> _), \+ _, once(_), forall(_, _)])
    ->  Goal =.. [Name|Parts],
        maplist(expanded(Module, Seen), Parts, Expansions),
        Expansion =.. [Name|Expansions]
    ;   Expansion = Goal
    ).

% The command runs '$main' when everything is loaded.
initialization(Goal, When) :-
    must_be(oneof([main, now, after_load, program]), When),
    (   When == now -> call(Goal)
    ;   When == main -> retractall(user:'$main'), assertz(user:('$main' :- Goal))
    ;   initialization(Goal)
    ).

main :-
    current_prolog_flag(argv, Arguments),
    once(( member(Module, [user, _]), current_predicate(Module:main/1) ; Module = user )),
    Module:main(Arguments).

load_files(Files) :- consult(Files).

load_files(Files, Options) :-
    must_be(list, Options),
    (   memberchk(imports(Imports), Options), Imports \== all -> use_module(Files, Imports)
    ;   memberchk(if(When), Options), When \== true -> ensure_loaded(Files)
    ;   consult(Files)
    ).

autoload(File) :- use_module(File).
autoload(File, Imports) :- use_module(File, Imports).

prolog_load_context(Key, Value) :-
    '$load_context'(Module, _, Path, _),
    file_directory_name(Path, Folder),
    Context = [module-Module, source-Path, file-Path, directory-Folder],
    ( atom(Key) -> memberchk(Key-Value, Context) ; member(Key-Value, Context) ).

source_location(Path, Line) :- '$load_context'(_, _, Path, Line).

source_file(Path) :- '$sources'(Sources), member(source(_, Path, _), Sources).

source_file(Head, Path) :-
    predicate_property(Head, file(Name)),
    '$sources'(Sources),
    memberchk(source(Name, Found, _), Sources),
    Path = Found.

current_module(Module) :- module_exports(Module, _).

module_property(Module, Property) :-
    module_exports(Module, Exports),
    '$sources'(Sources),
    findall(file(Path), member(source(_, Path, Module), Sources), Files),
    member(Property, [class(user), exports(Exports)|Files]).

module_exports(Module, Exports) :-
    '$modules'(Modules),
    ( nonvar(Module) -> memberchk(Module-Exports, Modules) ; member(Module-Exports, Modules) ).

table(Predicates) :-
    throw(error(existence_error(source_sink, library(tabling)), context((table)/1, Predicates))).

unknown(Old, New) :- current_prolog_flag(unknown, Old), set_prolog_flag(unknown, New).

% Declarations that other systems need, and that change nothing here.
public(Predicates) :- must_be(nonvar, Predicates).
module_transparent(Predicates) :- must_be(nonvar, Predicates).
mode(Heads) :- must_be(nonvar, Heads).
det(Predicates) :- must_be(nonvar, Predicates).
license(Name) :- must_be(atom, Name).
set_prolog_stack(Stack, Property) :- must_be(atom, Stack), must_be(compound, Property).

% A query that a person typed. It is interpreted only if tracing is on, or if it turns it on.
'$traced_query'(Goal) :-
    (   ( nb_current('$tracing', true) ; starts_tracing(Goal) ),
        Goal \== notrace,
        Goal \== nodebug
    ->  '$trace_query'(user:Goal)
    ;   user:Goal
    ).

starts_tracing(Goal) :-
    nonvar(Goal),
    Goal = (First, Rest),
    ( First == trace -> true ; starts_tracing(Rest) ).
