% Random Datalog programs with negation must have the same well-founded model under tabling as under
% a naive bottom-up evaluation, before and after each update of their facts.
%
%   mgu tests/properties/tabling.pl -g 'tables_agree(1, 500)'

derived([p/2, q/2, r/1, s/1, t/0]).
stored([e/2, f/1]).
constant(C) :- between(1, 4, C).

tables_agree(First, Last) :- forall(between(First, Last, Seed), model_agrees(Seed)).

model_agrees(Seed) :-
    set_random(seed(Seed)),
    random_between(3, 10, Count),
    random_member(Negation, [0, 0.15, 0.4]),
    findall(Rule, ( between(1, Count, _), random_rule(Negation, Rule) ), Rules),
    install(Rules),
    forall(between(1, 6, _), update),
    forall(between(1, 5, _), ( update, check(Seed, Rules) )).

install(Rules) :-
    derived(Derived),
    stored(Stored),
    maplist(abolish, Derived),
    dynamic(Stored as incremental),
    forall(( member(Name/Arity, Stored), functor(Any, Name, Arity) ), retractall(Any)),
    table(Derived as ((dynamic), incremental)),
    forall(member(Head-Literals, Rules), ( conjunction(Literals, Body), assertz((Head :- Body)) )).

conjunction([], true).
conjunction([Literal|Literals], (Literal, Body)) :- conjunction(Literals, Body).

update :-
    stored(Stored),
    random_atom(Stored, [], Fact),
    ( retract(Fact) -> true ; assertz(Fact) ).

% Calls come in a random order and with random arguments bound, so that tables are entered anywhere.
check(Seed, Rules) :-
    well_founded(Rules, [], True, Possible),
    derived(Derived),
    forall(( between(1, 6, _), random_atom(Derived, [_, _], Goal) ),
           (   findall(Goal-Truth, ( call_delays(Goal, Delays), truth(Delays, Truth) ), Found),
               msort(Found, Got),
               findall(Goal-Truth, ( member(Goal, Possible),
                                     ( memberchk(Goal, True) -> Truth = true ; Truth = undefined ) ),
                       Wanted),
               (   Got == Wanted
               ->  true
               ;   format("seed ~d: ~q~nwanted ~q~ngot    ~q~n~q~n", [Seed, Goal, Wanted, Got, Rules]),
                   fail
               )
           )).

truth(Delays, Truth) :- ( Delays == true -> Truth = true ; Truth = undefined ).

% ---- Random programs

% Every variable of the head and of a negation is bound first, by constant/1 if by nothing else.
random_rule(Negation, Head-Literals) :-
    derived(Derived),
    stored(Stored),
    append(Derived, Stored, All),
    length(Variables, 3),
    random_atom(Derived, Variables, Head),
    random_between(1, 3, Length),
    length(Atoms, Length),
    maplist(random_atom(All, Variables), Atoms),
    foldl(literal(Negation), Atoms, Literals, Last),
    bound_first(Head, Last, []).

literal(Negation, Atom, Literals, Rest) :-
    derived(Derived),
    functor(Atom, Name, Arity),
    (   maybe(Negation)
    ->  bound_first(Atom, Literals, [Negated|Rest]),
        ( memberchk(Name/Arity, Derived) -> Negated = tnot(Atom) ; Negated = (\+ Atom) )
    ;   Literals = [Atom|Rest]
    ).

bound_first(Term, Literals, Rest) :-
    term_variables(Term, Variables),
    foldl([Variable, [constant(Variable)|More], More]>>true, Variables, Literals, Rest).

random_atom(Predicates, Variables, Atom) :-
    random_member(Name/Arity, Predicates),
    length(Arguments, Arity),
    maplist(random_argument(Variables), Arguments),
    Atom =.. [Name|Arguments].

random_argument(Variables, Argument) :-
    ( Variables \== [], maybe(0.75) -> random_member(Argument, Variables) ; random_between(1, 4, Argument) ).

% ---- The reference: Van Gelder's alternating fixpoint

well_founded(Rules, Known, True, Possible) :-
    least_model(Rules, Known, [], Over),
    least_model(Rules, Over, [], Under),
    ( Under == Known -> True = Under, Possible = Over ; well_founded(Rules, Under, True, Possible) ).

% A negation holds if its atom is not among those that are Assumed.
least_model(Rules, Assumed, Model0, Model) :-
    findall(Head, ( member(Head-Literals, Rules), maplist(holds(Assumed, Model0), Literals) ), Heads),
    sort(Heads, Model1),
    ( Model1 == Model0 -> Model = Model0 ; least_model(Rules, Assumed, Model1, Model) ).

holds(Assumed, Model, Literal) :-
    derived(Derived),
    functor(Literal, Name, Arity),
    (   Literal = tnot(Atom) -> \+ memberchk(Atom, Assumed)
    ;   memberchk(Name/Arity, Derived) -> member(Literal, Model)
    ;   call(Literal)
    ).
