% Clauses as text.
:- module(listing, [listing/0, listing/1, portray_clause/1, portray_clause/2]).
:- meta_predicate listing(:).

listing :- forall(current_predicate(user:Name/Arity), list_predicate(user, Name, Arity)).

listing(Qualified) :-
    strip_module(Qualified, Module, Spec),
    must_be(nonvar, Spec),
    (   is_list(Spec)
    ->  forall(member(One, Spec), listing(Module:One))
    ;   (   Spec = Name/Arity -> true
        ;   Spec = Name//Rules -> plus(Rules, 2, Arity)
        ;   must_be(atom, Spec), Name = Spec
        ),
        findall(Name/Arity, current_predicate(Module:Name/Arity), Found),
        sort(Found, Indicators),
        forall(member(N/A, Indicators), list_predicate(Module, N, A))
    ).

list_predicate(Module, Name, Arity) :-
    functor(Head, Name, Arity),
    ( '$describe'(Module:Head, Home, Properties) -> true ; Home = Module, Properties = [] ),
    ( Home == user -> Shown = Name ; Shown = Home:Name ),
    findall(Kind, ( member(Kind, [dynamic, multifile]), memberchk(Kind, Properties) ), Kinds),
    forall(member(Kind, Kinds), format(":- ~w ~q.~n", [Kind, Shown/Arity])),
    ( Kinds == [] -> true ; nl ),
    forall('$clause'(Home:Head, Body, _), portray_clause((Head :- Body))),
    nl.

portray_clause(Clause) :- current_output(Stream), portray_clause(Stream, Clause).

portray_clause(Stream, Clause) :-
    '$name_variables'(Clause, Names),
    Out = out(Stream, Names),
    (   ( var(Clause) ; cyclic_term(Clause) )
    ->  term(Clause, 1200, Out)
    ;   clause_text(Clause, Out)
    ),
    write(Stream, '.\n').

clause_text((Head :- Body), Out) :- Body == true, !,
    term(Head, 1199, Out).
clause_text(Rule, Out) :-
    Rule =.. [Neck, Head, Body],
    memberchk(Neck, [:-, -->]), !,
    term(Head, 1199, Out),
    text(" ~w", [Neck], Out),
    new_line(4, Out),
    body(Body, 4, Out).
clause_text((:- Body), Out) :- !,
    text(":- ", [], Out),
    body(Body, 3, Out).
clause_text(Fact, Out) :-
    term(Fact, 1200, Out).

text(Format, Arguments, out(Stream, _)) :- format(Stream, Format, Arguments).
new_line(Indent, Out) :- text("~n~*c", [Indent, 0'\s], Out).

term(Term, Priority, out(Stream, Names)) :-
    write_term(Stream, Term, [quoted(true), numbervars(true), spacing(next_argument),
                              priority(Priority), variable_names(Names)]).

is_branch(Goal) :- nonvar(Goal), ( Goal = (_ ; _) ; Goal = (_ -> _) ; Goal = (_ *-> _) ), !.
is_conjunction(Goal) :- nonvar(Goal), Goal = (_, _).
is_construct(Goal) :- ( is_branch(Goal) -> true ; is_conjunction(Goal) ).

body(Goal, Indent, Out) :-
    (   var(Goal)
    ->  term(Goal, 999, Out)
    ;   Goal = (First, Rest)
    ->  body(First, Indent, Out),
        text(",", [], Out),
        new_line(Indent, Out),
        body(Rest, Indent, Out)
    ;   is_branch(Goal)
    ->  text("(   ", [], Out),
        branches(Goal, Indent, Out),
        new_line(Indent, Out),
        text(")", [], Out)
    ;   Goal = (\+ Negated)
    ->  text("\\+ ", [], Out),
        Inner is Indent + 3,
        enclosed(Negated, Inner, Out)
    ;   has_construct_argument(Goal, Name, Arguments)
    ->  text("~q(", [Name], Out),
        atom_length(Name, Length),
        Inner is Indent + Length + 1,
        arguments(Arguments, Inner, Out),
        text(")", [], Out)
    ;   term(Goal, 999, Out)
    ).

branches(Goal, Indent, Out) :-
    Inner is Indent + 4,
    (   is_branch(Goal)
    ->  Goal =.. [Operator, Left, Right],
        ( Operator == (;), \+ subsumes_term((_ ; _), Left) -> branches(Left, Indent, Out) ; body(Left, Inner, Out) ),
        new_line(Indent, Out),
        text("~|~w~t~4+", [Operator], Out),
        ( Operator == (;) -> branches(Right, Indent, Out) ; body(Right, Inner, Out) )
    ;   body(Goal, Inner, Out)
    ).

enclosed(Goal, Indent, Out) :-
    (   is_conjunction(Goal)
    ->  text("( ", [], Out),
        Inner is Indent + 2,
        body(Goal, Inner, Out),
        new_line(Indent, Out),
        text(")", [], Out)
    ;   body(Goal, Indent, Out)
    ).

% A meta-call of a control construct has one argument on each line.
has_construct_argument(Goal, Name, Arguments) :-
    compound(Goal),
    Goal =.. [Name|Terms],
    once(( member(Term, Terms), is_construct(Term) )),
    goal_positions(Goal, Modes),
    pairs_keys_values(Arguments, Modes, Terms),
    once(( member((:)-Called, Arguments), is_construct(Called) )).

goal_positions(findall(_, _, _), [?, :, ?]) :- !.
goal_positions(findall(_, _, _, _), [?, :, ?, ?]) :- !.
goal_positions(catch(_, _, _), [:, ?, :]) :- !.
goal_positions(call(_), [:]) :- !.
goal_positions(Goal, Modes) :-
    predicate_property(user:Goal, meta_predicate(Declared)),
    Declared =.. [_|Modes].

arguments([Mode-Term|Others], Indent, Out) :-
    ( Mode == (:) -> enclosed(Term, Indent, Out) ; term(Term, 999, Out) ),
    (   Others == []
    ->  true
    ;   text(",", [], Out),
        new_line(Indent, Out),
        arguments(Others, Indent, Out)
    ).
