% The declarations of tabling, and the predicates that list tables. The tables themselves, and
% tnot/1, are in C++.
%
% A declaration is read whole before any of it takes effect, so a bad one changes nothing.
:- module(tabling, [
    (table)/1, untable/1, (dynamic)/2, current_table/2, abolish_module_tables/1,
    abolish_nonincremental_tables/0
]).
:- meta_predicate table(:), untable(:), dynamic(:, +), current_table(:, -).

table(Module:Specs) :-
    read_specs(Specs, Module, (table)/1, Items),
    forall(member(item(Indicator, Modes, Options), Items),
           (   ( memberchk((dynamic), Options) -> dynamic(Indicator) ; true ),
               ( memberchk(incremental, Options) -> Incremental = true ; Incremental = false ),
               '$declare_tabled'(Indicator, Modes, Incremental)
           )).

untable(Module:Specs) :-
    read_specs(Specs, Module, untable/1, Items),
    forall(member(item(Indicator, _, _), Items), '$untable'(Indicator)).

dynamic(Module:Specs, Options) :-
    read_specs(as(Specs, Options), Module, (dynamic)/2, Items),
    forall(member(item(Indicator, _, Chosen), Items),
           (   dynamic(Indicator),
               ( memberchk(incremental, Chosen) -> '$declare_incremental'(Indicator) ; true ),
               ( memberchk((multifile), Chosen) -> multifile(Indicator) ; true ),
               ( memberchk((discontiguous), Chosen) -> discontiguous(Indicator) ; true )
           )).

% Gives an item(Module:Indicator, Modes, Options) for each predicate. Errors blame Caller.
read_specs(Specs, Module, Caller, Items) :-
    catch(( must_be(acyclic, Specs), phrase(specs(Specs, Module, Caller, []), Items) ),
          error(Formal, _),
          throw(error(Formal, context(Caller, _)))).

specs(Spec, _, _, _) --> { var(Spec) }, !, { instantiation_error(Spec) }.
specs([], _, _, _) --> !.
specs([Spec|Specs], Module, Caller, Options) --> !, specs((Spec, Specs), Module, Caller, Options).
specs((First, Second), Module, Caller, Options) --> !,
    specs(First, Module, Caller, Options),
    specs(Second, Module, Caller, Options).
specs(Module:Spec, _, Caller, Options) --> !,
    { must_be(atom, Module) },
    specs(Spec, Module, Caller, Options).
specs(as(Spec, Given), Module, Caller, Outer) --> !,
    { phrase(options(Given, Caller), Options, Outer) },
    specs(Spec, Module, Caller, Options).
specs(Spec, Module, _, Options) --> { indicator(Spec, Module, Indicator) }, !,
    [item(Indicator, [], Options)].
specs(Head, Module, Caller, Options) --> { callable(Head), Caller \== (dynamic)/2 }, !,
    { Head =.. [Name|Arguments], length(Arguments, Arity), maplist(mode(Module), Arguments, Modes) },
    [item(Module:Name/Arity, Modes, Options)].
specs(Spec, _, _, _) --> { type_error(predicate_indicator, Spec) }.

indicator(Spec, Outer, Module:Name/Arity) :-
    ( Spec = Qualified/Given -> Extra = 0 ; Spec = Qualified//Given, Extra = 2 ),
    strip_module(Outer:Qualified, Module, Name),
    must_be(atom, Name),
    must_be(nonneg, Given),
    Arity is Given + Extra.

options(Option, _) --> { var(Option) }, !, { instantiation_error(Option) }.
options([], _) --> !.
options([Option|Options], Caller) --> !, options((Option, Options), Caller).
options((First, Second), Caller) --> !, options(First, Caller), options(Second, Caller).
options(Option, Caller) --> { option_means(Caller, Option, Meaning) }, !, [Meaning].
options(Option, (dynamic)/2) --> !, { domain_error(dynamic_option, Option) }.
options(Option, _) --> { domain_error(table_option, Option) }.

% The options that mean `nothing` would change only the speed, or concern threads.
option_means(_, incremental, incremental).
option_means(_, monotonic, incremental).
option_means(_, opaque, nothing).
option_means(_, shared, nothing).
option_means(_, private, nothing).
option_means((table)/1, (dynamic), (dynamic)).
option_means((table)/1, variant, nothing).
option_means((table)/1, subsumptive, nothing).
option_means((table)/1, lazy, nothing).
option_means((dynamic)/2, Option, Meaning) :-
    (   Option =.. [Name, Value] -> nonvar(Value) ; Name = Option, Value = true ),
    (   memberchk(Name, [incremental, (multifile), (discontiguous)])
    ->  must_be(boolean, Value),
        ( Value == true -> Meaning = Name ; Meaning = nothing )
    ;   memberchk(Name, [abstract, thread, (volatile), local]),
        Meaning = nothing
    ).

mode(_, Given, index) :- ( var(Given) ; Given == (+) ), !.
mode(_, -, first) :- !.
mode(_, Given, Given) :- memberchk(Given, [index, first, last, min, max, sum]), !.
mode(Outer, lattice(Closure), lattice(Module, Name)) :- closure(Outer:Closure, 3, Module, Name), !.
mode(Outer, po(Closure), po(Module, Name)) :- closure(Outer:Closure, 2, Module, Name), !.
mode(_, Given, _) :- domain_error(tabled_mode, Given).

% Name, Name/Arity or a head.
closure(Qualified, Arity, Module, Name) :-
    strip_module(Qualified, Outer, Closure),
    must_be(nonvar, Closure),
    (   atom(Closure) -> Module:Name = Outer:Closure
    ;   Closure = _/_ -> indicator(Closure, Outer, Module:Name/Arity)
    ;   functor(Closure, Name, Arity), Module = Outer
    ).

current_table(Qualified, Table) :-
    (   Qualified = Module:Goal, ( var(Module) ; var(Goal) )
    ->  '$tables'(Tables),
        member(Qualified, Tables)
    ;   '$has_table'(Qualified)
    ),
    copy_term(Qualified, Variant),
    Table = table(Variant).

abolish_module_tables(Module) :-
    must_be(atom, Module),
    forall(has_tables(Module:Head), abolish_table_subgoals(Module:Head)).

abolish_nonincremental_tables :-
    forall(( has_tables(Head), \+ predicate_property(Head, incremental) ),
           abolish_table_subgoals(Head)).

% Gives the most general head of each predicate that has a table.
has_tables(Module:Head) :-
    '$tables'(Tables),
    findall(Module:Name/Arity, ( member(Module:Goal, Tables), functor(Goal, Name, Arity) ), Found),
    sort(Found, Predicates),
    member(Module:Name/Arity, Predicates),
    functor(Head, Name, Arity).
