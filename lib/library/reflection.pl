% What programs that build or inspect other programs ask of the loader and the database.
:- module(reflection, [
    compile_aux_clauses/1, compile_predicates/1, copy_predicate_clauses/2, non_terminal/1,
    (volatile)/1, (thread_initialization)/1, redefine_system_predicate/1, set_module/1,
    import_module/2, read_clause/3, expand_term/4, dcg_translate_rule/4, '@'/2
]).
:- meta_predicate compile_aux_clauses(:), compile_predicates(:), copy_predicate_clauses(:, :),
    thread_initialization(0), @(0, +), expand_term(:, ?, -, -).

% Outside a load there is no source to add them to, so they are asserted.
compile_aux_clauses(Qualified) :-
    strip_module(Qualified, Module, Given),
    ( is_list(Given) -> Clauses = Given ; Clauses = [Given] ),
    ( '$load_context'(Loading, _, _, _) -> Home = Loading ; Home = Module ),
    forall(member(Clause, Clauses), add_clause(Clause, Home)).

add_clause(Clause, Module) :-
    must_be(callable, Clause),
    (   Clause = (:- Goal) -> ignore(Module:Goal)
    ;   '$add_auxiliary'(Clause) -> true
    ;   assertz(Module:Clause)
    ).

% Dynamic clauses are compiled as static ones are, so this only checks that they are there.
compile_predicates(Qualified) :-
    strip_module(Qualified, Module, Indicators),
    must_be(list, Indicators),
    forall(member(Indicator, Indicators), head_of(Module:Indicator, _)).

copy_predicate_clauses(From, To) :-
    head_of(From, Home:Head),
    head_of(To, Module:Copy),
    Head =.. [_|Arguments],
    ( Copy =.. [_|Arguments] -> true ; domain_error(same_arity, To) ),
    ( predicate_property(Home:Head, defined) -> true ; existence_error(procedure, From) ),
    functor(Copy, Name, Arity),
    dynamic(Module:Name/Arity),
    forall(clause(Home:Head, Body), assertz(Home:(Module:Copy :- Body))).

head_of(Qualified, Module:Head) :-
    strip_module(Qualified, Module, Indicator),
    must_be(nonvar, Indicator),
    (   Indicator = Name/Arity -> true
    ;   Indicator = Name//Rules -> plus(Rules, 2, Arity)
    ;   type_error(predicate_indicator, Indicator)
    ),
    must_be(atom, Name),
    must_be(nonneg, Arity),
    functor(Head, Name, Arity).

% These change nothing here. A program may redefine any predicate that is not the standard's, and
% there is one thread and one kind of module.
non_terminal(Indicators) :- must_be(nonvar, Indicators).
volatile(Indicators) :- must_be(nonvar, Indicators).
redefine_system_predicate(Head) :- must_be(callable, Head).
set_module(Property) :- must_be(compound, Property).

thread_initialization(Goal) :- initialization(Goal, now).

% The goal's own module finds its predicate, and the other is that of its meta-arguments.
@(Qualified, Context) :-
    must_be(atom, Context),
    strip_module(Qualified, Module, Goal),
    (   '$meta_modes'(Module, Goal, Modes)
    ->  Goal =.. [Name|Arguments],
        maplist(in_context(Context), Modes, Arguments, Others),
        Called =.. [Name|Others],
        call(Module:Called)
    ;   predicate_property(Module:Goal, built_in)
    ->  call(Context:Goal)
    ;   call(Module:Goal)
    ).

in_context(Context, Mode, Argument, Other) :-
    ( ( integer(Mode) ; memberchk(Mode, [:, ^, //]) ) -> Other = Context:Argument ; Other = Argument ).

import_module(Module, Parent) :-
    must_be(atom, Module),
    Module \== system,
    ( Module == user -> Parent = system ; Parent = user ).

read_clause(Stream, Term, Options) :- read_term(Stream, Term, Options).

% No layout is given, so the last argument stays unbound.
expand_term(Qualified, _, Expansion, _) :-
    strip_module(Qualified, Module, Term),
    Module:expand_term(Term, Expansion).
dcg_translate_rule(Rule, _, Clause, _) :- dcg_translate_rule(Rule, Clause).
