% The global constraints. Some have a propagator of their own, and the rest are made of others.
:- module(clpfd_globals, [
    element/3, tuples_in/2, global_cardinality/2, global_cardinality/3, circuit/1, cumulative/1,
    cumulative/2, serialized/2, disjoint2/1, automaton/3, automaton/8, lex_chain/1, chain/2,
    zcompare/3, transpose/2
]).

element(Index, Xs, Value) :- '$fd_element'(element(Index, Xs, Value), Index, Xs, Value).

tuples_in(Tuples, Rows) :- '$fd_tuples'(Tuples, Rows).

circuit(Xs) :- '$fd_circuit'(circuit(Xs), Xs).

unknowns(Xs) :- must_be(list, Xs), maplist(unknown, Xs).

unknown(X) :- ( var(X) -> true ; must_be(integer, X) ).

% ---- Counting

global_cardinality(Xs, Pairs) :- global_cardinality(Xs, Pairs, []).

global_cardinality(Xs, Pairs, Options) :-
    unknowns(Xs),
    must_be(list, Pairs),
    must_be(list, Options),
    foldl(key_and_count, Pairs, Flat, []),
    pairs_keys_values(Pairs, Keys, Counts),
    ( sort(Keys, Set), same_length(Keys, Set) -> true ; domain_error(gcc_unique_key_pairs, Pairs) ),
    among(Xs, Keys),
    '$fd_cardinality'(global_cardinality(Xs, Pairs), Xs, Flat),
    length(Xs, Length),
    sum(Counts, #=, Length),
    maplist(cardinality_option(Xs, Keys), Options).

key_and_count(Pair, [Key, Count|Rest], Rest) :-
    must_be(nonvar, Pair),
    ( Pair = Key-Count -> must_be(integer, Key), unknown(Count) ; domain_error(gcc_pair, Pair) ).

among(Xs, Values) :-
    list_to_fdset(Values, Set),
    fdset_to_range(Set, Domain),
    ins(Xs, Domain).

cardinality_option(Xs, Keys, Option) :-
    must_be(nonvar, Option),
    (   Option = cost(Total, Matrix)
    ->  must_be(list(list(integer)), Matrix),
        maplist(cost(Keys), Xs, Matrix, Costs),
        sum(Costs, #=, Total)
    ;   true
    ).

cost(Keys, X, Prices, Cost) :-
    maplist(row, Keys, Prices, Rows),
    tuples_in([[X, Cost]], Rows).

row(Key, Price, [Key, Price]).

% ---- Scheduling and packing

cumulative(Tasks) :- cumulative(Tasks, []).

cumulative(Tasks, Options) :-
    must_be(list, Tasks),
    must_be(list, Options),
    (   Options = [] -> Limit = 1
    ;   Options = [limit(Limit)] -> must_be(integer, Limit)
    ;   domain_error(cumulative_options_empty_or_limit, Options)
    ),
    foldl(task, Tasks, Flat, []),
    '$fd_cumulative'(cumulative(Tasks, [limit(Limit)]), Limit, Flat).

task(Task, [Start, Duration, End, Use|Rest], Rest) :-
    must_be(nonvar, Task),
    ( Task = task(Start, Duration, End, Use, _) -> true ; type_error(task, Task) ),
    #=(#(Start) + #(Duration), #(End)).

serialized(Starts, Durations) :-
    unknowns(Starts),
    must_be(list(integer), Durations),
    pairs_keys_values(Spans, Starts, Durations),
    each_pair(Spans, spans_apart).

spans_apart(A, B) :- apart(A, B, Formula), call(Formula).

apart(Start1-Length1, Start2-Length2,
      #\/(#=<(Start1 + Length1, Start2), #=<(Start2 + Length2, Start1))).

disjoint2(Rectangles) :-
    must_be(list, Rectangles),
    maplist(sides, Rectangles, Sides),
    each_pair(Sides, rectangles_apart).

sides(Rectangle, sides(X-Width, Y-Height)) :-
    (   Rectangle =.. [_, X, Width, Y, Height]
    ->  unknowns([X, Width, Y, Height])
    ;   type_error(rectangle, Rectangle)
    ).

rectangles_apart(sides(Across1, Down1), sides(Across2, Down2)) :-
    apart(Across1, Across2, Across),
    apart(Down1, Down2, Down),
    #\/(Across, Down).

each_pair([], _).
each_pair([X|Xs], Goal) :- maplist(call(Goal, X), Xs), each_pair(Xs, Goal).

% ---- Automata

automaton(Labels, Nodes, Arcs) :- automaton(Labels, _, Labels, Nodes, Arcs, [], [], _).

% Each step is a row [From, Label, To, Arc] of one table, with the states and the arcs numbered.
automaton(Sequence, Template, Labels, Nodes, Arcs, Counters, Initials, Finals) :-
    unknowns(Labels),
    maplist(must_be(list), [Nodes, Arcs, Counters, Initials]),
    ( var(Sequence) -> Sequence = Labels ; must_be(list, Sequence) ),
    maplist(arc_parts(Counters), Arcs, Moves, Updates),
    findall(State, ( member(Node, Nodes), node_state(Node, State)
                   ; member(move(From, _, To), Moves), member(State, [From, To]) ), Found),
    sort(Found, States),
    foldl(numbered, States, Pairs, 1, _),
    list_to_assoc(Pairs, Numbers),
    foldl(arc_row(Numbers), Moves, Rows, 1, _),
    foldl(step, Labels, Steps, First, Last),
    maplist(one_of(Nodes, Numbers), [source, sink], [First, Last]),
    (   Counters == []
    ->  maplist(without_arc, Steps, Tuples),
        maplist(without_arc, Rows, Table),
        tuples_in(Tuples, Table)
    ;   tuples_in(Steps, Rows)
    ),
    transpose(Updates, Choices),
    foldl(count(Template-Counters, Choices), Sequence, Steps, Initials, Finals).

node_state(Node, State) :-
    must_be(ground, Node),
    ( ( Node = source(State) ; Node = sink(State) ) -> true ; domain_error(automaton_node, Node) ).

arc_parts(Counters, Arc, move(From, Label, To), Updates) :-
    must_be(nonvar, Arc),
    (   Arc = arc(From, Label, To) -> Updates = Counters
    ;   Arc = arc(From, Label, To, Updates) -> must_be(list, Updates)
    ;   domain_error(automaton_arc, Arc)
    ),
    must_be(ground, From-To),
    must_be(integer, Label).

numbered(State, State-Number, Number, Next) :- Next is Number + 1.

arc_row(Numbers, move(From, Label, To), [Source, Label, Target, Arc], Arc, Next) :-
    get_assoc(From, Numbers, Source),
    get_assoc(To, Numbers, Target),
    Next is Arc + 1.

step(Label, [From, Label, To, _], From, To).

without_arc([From, Label, To, _], [From, Label, To]).

one_of(Nodes, Numbers, Role, X) :-
    findall(N, ( member(Node, Nodes), Node =.. [Role, State], get_assoc(State, Numbers, N) ), Ns),
    among([X], Ns).

% Choices has, for each counter, the expression that each arc gives it.
count(Parameters, Choices, Item, [_, _, _, Arc], Before, After) :-
    term_variables(Parameters, Own),
    term_variables(Own-Choices, All),
    append(Own, Shared, All),
    copy_term_nat(Parameters-Shared-Choices, (Item-Before)-Shared-Expressions),
    maplist(chosen(Arc), Expressions, After).

chosen(Arc, Expressions, Value) :-
    maplist(#=, Values, Expressions),
    element(Arc, Values, Value).

% ---- Order

lex_chain(Lists) :-
    must_be(list(list), Lists),
    maplist(unknowns, Lists),
    neighbours(Lists, not_after).

not_after(Xs, Ys) :- not_after(Xs, Ys, 1).

% Tied is 1 while the elements before these are equal.
not_after([], [], _).
not_after([X|Xs], [Y|Ys], Tied) :-
    #==>(Tied, #=<(X, Y)),
    ( Xs == [] -> true ; #<==>(Still, #/\(Tied, #=(X, Y))) ),
    not_after(Xs, Ys, Still).

chain(Xs, Relation) :-
    unknowns(Xs),
    must_be(nonvar, Relation),
    (   memberchk(Relation, [#=, #<, #=<, #>, #>=]) -> neighbours(Xs, Relation)
    ;   domain_error(chain_relation, Relation)
    ).

neighbours([], _).
neighbours([X|Xs], Goal) :- foldl(neighbour(Goal), Xs, X, _).

neighbour(Goal, Y, X, Y) :- call(Goal, X, Y).

zcompare(Order, X, Y) :-
    (   integer(X), integer(Y) -> compare(Found, X, Y), Order = Found
    ;   nonvar(Order) -> in_order(Order, #(X), #(Y))
    ;   #<==>(Less, #<(#(X), #(Y))),
        #<==>(More, #>(#(X), #(Y))),
        #=(Sign, More - Less),
        % An answer shows a goal of `user` without its module.
        freeze(Sign, user:compare(Order, Sign, 0)),
        freeze(Order, user:zcompare(Order, X, Y))
    ).

in_order(<, X, Y) :- #<(X, Y).
in_order(=, X, Y) :- #=(X, Y).
in_order(>, X, Y) :- #>(X, Y).

transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    ( Rows = [First|_] -> columns(First, Rows, Columns) ; Columns = [] ).

columns([], Rests, []) :- maplist(==([]), Rests).
columns([_|Xs], Rows, [Column|Columns]) :-
    firsts(Rows, Column, Rests),
    columns(Xs, Rests, Columns).

firsts([], [], []).
firsts([[X|Rest]|Rows], [X|Xs], [Rest|Rests]) :- firsts(Rows, Xs, Rests).
