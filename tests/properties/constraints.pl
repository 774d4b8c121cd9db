% Compares the solver with plain enumeration, on random constraints over a few small domains.
%
% A round draws domains, constraints and an alias, and posts them in a random order. The solutions
% must be those that holds/1 accepts, whether they are found by labeling, by unification, or from a
% copy that is rebuilt from the residual goals.
:- use_module(library(clpfd)).

% The first round in which they are not, or `none`.
first_difference(Family, Seed, Rounds, Difference) :-
    set_random(seed(Seed)),
    (   between(1, Rounds, _), problem(Family, Xs, Domains, Goals), differs(Xs, Domains, Goals, How)
    ->  Difference = How-Xs-Goals
    ;   Difference = none
    ).

differs(Xs, Domains, Goals, How) :-
    findall(Xs, ( maplist(member, Xs, Domains), maplist(holds, Goals) ), Found),
    msort(Found, Wanted),
    member(How, [labeling, unifying, replaying]),
    findall(Xs, solution(How, Xs, Domains, Goals), Got),
    \+ msort(Got, Wanted).

solution(labeling, Xs, _, Goals) :-
    maplist(random_member, Options, [[leftmost, ff, ffc, min, max], [up, down], [step, enum, bisect]]),
    maplist(post, Goals),
    labeling(Options, Xs).
solution(unifying, Xs, Domains, Goals) :-
    maplist(post, Goals),
    same_length(Xs, Values),
    maplist(member, Values, Domains),
    Xs = Values.
solution(replaying, Xs, _, Goals) :-
    findall(Copy-Residue, ( maplist(post, Goals), copy_term(Xs, Copy, Residue) ), [Xs-Rebuilt]),
    maplist(call, Rebuilt),
    label(Xs).

% A variable that stands for a truth value may have been bound to another integer by now.
post(Goal) :- catch(Goal, error(domain_error(clpfd_reifiable_expression, N), _), \+ integer(N)).

% ---- Problems

problem(Family, Xs, Domains, Goals) :-
    length(Xs, 4),
    maplist(domain(Family), Xs, Domains, Declarations),
    constraint(Family, Xs, First),
    ( chance(3) -> constraint(Family, Xs, Second) ; Second = true ),
    ( chance(3) -> pick(Xs, A), pick(Xs, B), Alias = (A = B) ; Alias = true ),
    (   Family == large % without their holes, bounds could creep together in steps of one
    ->  random_permutation([First, Second, Alias], Later), append(Declarations, Later, Goals)
    ;   random_permutation([First, Second, Alias|Declarations], Goals)
    ).

chance(N) :- random(N) =:= 0.
pick(List, X) :- random_member(X, List).
some(Low, High, Goal, List) :- random_between(Low, High, N), length(List, N), maplist(Goal, List).

domain(Family, X, Values, X in Domain) :-
    some(2, 5, value(Family), Drawn),
    sort(Drawn, Values),
    list_to_fdset(Values, Set),
    fdset_to_range(Set, Domain).

value(arithmetic, N) :- random_between(-4, 4, N).
value(logic, N) :- random_between(-1, 2, N).
value(global, N) :- random_between(-1, 4, N).
value(sparse, N) :- pick([-200, -61, -60, -1, 0, 1, 2, 58, 59, 60, 61, 119, 120, 1000], N).
value(large, N) :-
    pick([0, 0, 2^30, 2^57, 2^60, 2^60, 2^63, 2^64], Near),
    N is (2 * random(2) - 1) * Near + random(5) - 2.

operand(Family, Xs, X) :- ( chance(5) -> value(Family, X) ; pick(Xs, X) ).

constraint(arithmetic, Xs, Goal) :- comparison(arithmetic, 2, Xs, Goal).
constraint(logic, Xs, Goal) :- connection(2, Xs, Goal).
constraint(global, Xs, Goal) :- random_global(global, Xs, Goal).
constraint(sparse, Xs, Goal) :- either(sparse, Xs, Goal).
constraint(large, Xs, Goal) :- either(large, Xs, Goal).

either(Family, Xs, Goal) :-
    (   chance(3) -> random_global(Family, Xs, Goal)
    ;   comparison(Family, 1, Xs, Plain),
        ( chance(4) -> Goal = (#\ Plain) ; Goal = Plain )
    ).

relation(Name) :- pick([#=, #=, #\=, #<, #=<, #>, #>=], Name).

comparison(Family, Depth, Xs, Goal) :-
    relation(Name),
    expression(Family, Depth, Xs, Left),
    expression(Family, 1, Xs, Right),
    Goal =.. [Name, Left, Right].

expression(Family, Depth, Xs, Expression) :-
    (   ( Depth =:= 0 ; chance(4) )
    ->  operand(Family, Xs, Expression)
    ;   pick([(+)/2, (+)/2, (-)/2, (-)/2, (*)/2, (*)/2, (//)/2, (div)/2, (mod)/2, (rem)/2, min/2,
              max/2, (/\)/2, (\/)/2, (xor)/2, (^)/2, (<<)/2, (>>)/2, (-)/1, (\)/1, abs/1, abs/1,
              msb/1, lsb/1, popcount/1], Name/Arity),
        Below is Depth - 1,
        expression(Family, Below, Xs, Left),
        (   Arity =:= 1 -> Expression =.. [Name, Left]
        ;   (   \+ memberchk(Name, [^, <<, >>]) -> expression(Family, Below, Xs, Right)
            ;   memberchk(Family, [sparse, large]) -> random_between(-1, 3, Right)
            ;   operand(Family, Xs, Right)
            ),
            Expression =.. [Name, Left, Right]
        )
    ).

connection(Depth, Xs, Goal) :-
    pick([#<==>, #==>, #<==, #\/, #/\, #\, not], Name),
    formula(Depth, Xs, P),
    formula(Depth, Xs, Q),
    ( Name == not -> Goal = (#\ P) ; Goal =.. [Name, P, Q] ).

formula(Depth, Xs, Formula) :-
    random_between(0, 7, Choice),
    pick(Xs, X),
    (   Choice < 2, Depth > 0 -> Below is Depth - 1, connection(Below, Xs, Formula)
    ;   Choice =:= 2 -> pick([X, X, 0, 1], Formula)
    ;   Choice =:= 3 -> domain(logic, X, _, Formula)
    ;   Choice =:= 4 -> global(tuples_in, logic, Xs, Formula)
    ;   comparison(logic, 1, Xs, Formula)
    ).

random_global(Family, Xs, Goal) :-
    pick([all_different, all_distinct, sum, scalar_product, element, tuples_in, global_cardinality,
          circuit, cumulative, serialized, disjoint2, automaton, lex_chain, chain, zcompare], Name),
    global(Name, Family, Xs, Goal).

global(all_different, F, Xs, all_different(Ys)) :- mostly_distinct(F, Xs, Ys).
global(all_distinct, F, Xs, all_distinct(Ys)) :- mostly_distinct(F, Xs, Ys).
global(circuit, F, Xs, circuit(Ys)) :- mostly_distinct(F, Xs, Ys).
global(sum, F, Xs, sum(Ys, Name, Y)) :-
    some(0, 4, operand(F, Xs), Ys), relation(Name), operand(F, Xs, Y).
global(scalar_product, F, Xs, scalar_product(Weights, Ys, Name, Y)) :-
    global(sum, F, Xs, sum(Ys, Name, Y)), same_length(Ys, Weights), maplist(value(F), Weights).
global(element, F, Xs, element(I, Ys, Y)) :-
    some(0, 4, operand(F, Xs), Ys), pick(Xs, I), operand(F, Xs, Y).
global(tuples_in, F, Xs, tuples_in(Tuples, Rows)) :-
    random_between(1, 3, N),
    some(1, 2, some(N, N, operand(F, Xs)), Tuples),
    some(0, 12, some(N, N, value(F)), Rows).
global(global_cardinality, F, Xs, global_cardinality(Ys, Pairs)) :-
    some(1, 4, operand(F, Xs), Ys),
    some(3, 8, value(F), Drawn), sort(Drawn, Keys),
    maplist(counted(Xs), Keys, Pairs).
global(cumulative, F, Xs, cumulative(Tasks, [limit(Limit)])) :-
    some(1, 4, task(F, Xs), Tasks), random_between(1, 4, Limit).
global(serialized, F, Xs, serialized(Ys, Durations)) :-
    mostly_distinct(F, Xs, Ys), same_length(Ys, Durations), maplist(random_between(0, 2), Durations).
global(disjoint2, F, Xs, disjoint2(Rectangles)) :- some(2, 3, rectangle(F, Xs), Rectangles).
global(automaton, F, Xs, automaton(Ys, _, Ys, [source(a), sink(a), sink(b)], Arcs, [C], [0], [Y])) :-
    some(0, 3, operand(F, Xs), Ys),
    operand(F, Xs, Y),
    findall(From-Label, ( between(1, 16, _), pick([a, b, c], From), value(F, Label) ), Drawn),
    sort(Drawn, Starts),
    maplist(arc(C), Starts, Arcs).
global(lex_chain, F, Xs, lex_chain(Lists)) :-
    random_between(0, 3, N), some(1, 3, some(N, N, operand(F, Xs)), Lists).
global(chain, F, Xs, chain(Ys, Name)) :-
    some(0, 4, operand(F, Xs), Ys), pick([#=, #<, #=<, #>, #>=], Name).
global(zcompare, F, Xs, ( zcompare(Order, X, Y), Order = Wanted )) :-
    operand(F, Xs, X), operand(F, Xs, Y), pick([<, =, >], Wanted).

mostly_distinct(F, Xs, Ys) :- ( chance(3) -> some(0, 5, operand(F, Xs), Ys) ; Ys = Xs ).
counted(Xs, Key, Key-Count) :- pick([0, 1, 2, _, _, _, _, _|Xs], Count).
task(F, Xs, task(Start, Duration, _, Use, id)) :-
    operand(F, Xs, Start), pick([1, 1, 2, 2, 3, 3|Xs], Duration), pick([1, 1, 1, 2, 2, 2|Xs], Use).
rectangle(F, Xs, r(X, Width, Y, Height)) :-
    operand(F, Xs, X), operand(F, Xs, Y), pick([1, 2, 3|Xs], Width), pick([1, 2], Height).
arc(C, From-Label, Arc) :-
    pick([a, b, c], To),
    pick([arc(From, Label, To), arc(From, Label, To, [C + 1]), arc(From, Label, To, [2 - C])], Arc).

% ---- What each constraint means, once its variables have values

holds(Goal) :- truth(Goal, 1).

% It fails for a truth value that is neither 0 nor 1.
truth(N, Truth) :- integer(N), !, between(0, 1, N), Truth = N.
truth(#\ P, Truth) :- !, truth(P, A), Truth is 1 - A.
truth(Goal, Truth) :-
    Goal =.. [Name, P, Q],
    memberchk(Name-Value, [(#/\)-(A /\ B), (#\/)-(A \/ B), (#\)-(A xor B), (#<==>)-(1 - (A xor B)),
                           (#==>)-((1 - A) \/ B), (#<==)-(A \/ (1 - B))]), !,
    truth(P, A), truth(Q, B), Truth is Value.
truth(Goal, Truth) :- ( is_true(Goal) -> Truth = 1 ; Truth = 0 ).

is_true(true).
is_true(X = Y) :- X == Y.
is_true(X in Domain) :- is_in(X, Domain).
is_true(Goal) :-
    Goal =.. [Name, Left, Right],
    memberchk(Name-Test, [(#=)-(=:=), (#\=)-(=\=), (#<)-(<), (#=<)-(=<), (#>)-(>), (#>=)-(>=)]),
    catch(call(Test, Left, Right), error(_, _), fail).
is_true(all_different(Xs)) :- sort(Xs, Set), same_length(Xs, Set).
is_true(all_distinct(Xs)) :- is_true(all_different(Xs)).
is_true(circuit(Xs)) :-
    length(Xs, N),
    tour(Xs, Xs, 1, Visited),
    ( N =:= 0 -> true ; last(Visited, 1), is_true(all_different(Visited)) ).
is_true(sum(Xs, Name, Y)) :- sum_list(Xs, Sum), Goal =.. [Name, Sum, Y], is_true(Goal).
is_true(scalar_product(Weights, Xs, Name, Y)) :-
    maplist([W, X, P]>>(P is W * X), Weights, Xs, Products), is_true(sum(Products, Name, Y)).
is_true(element(I, Xs, Y)) :- nth1(At, Xs, Y), At =:= I.
is_true(tuples_in(Tuples, Rows)) :- subtract(Tuples, Rows, []).
is_true(global_cardinality(Xs, Pairs)) :-
    forall(member(X, Xs), memberchk(X-_, Pairs)),
    forall(member(Key-Count, Pairs), aggregate_all(count, member(Key, Xs), Count)).
is_true(cumulative(Tasks, [limit(Limit)])) :-
    forall(member(task(Time, Duration, _, Use, _), Tasks),
           (   Duration > 0, Use >= 0,
               aggregate_all(sum(U), ( member(task(S, D, _, U, _), Tasks), S =< Time, Time < S + D ),
                             Height),
               Height =< Limit
           )).
is_true(serialized(Starts, Durations)) :-
    pairs_keys_values(Spans, Starts, Durations),
    forall(two_of(Spans, A, B), apart(A, B)).
is_true(disjoint2(Rectangles)) :-
    forall(two_of(Rectangles, r(X, W, Y, H), r(X2, W2, Y2, H2)),
           ( apart(X-W, X2-W2) ; apart(Y-H, Y2-H2) )).
is_true(automaton(Labels, _, _, Nodes, Arcs, [C], [Initial], [Final])) :-
    foldl(move(C-Arcs), Labels, a-Initial, State-Final), memberchk(sink(State), Nodes).
is_true(lex_chain(Lists)) :- msort(Lists, Lists).
is_true(chain(Xs, Name)) :- forall(nextto(X, Y, Xs), ( Goal =.. [Name, X, Y], is_true(Goal) )).
is_true(( zcompare(_, X, Y), _ = Order )) :- compare(Order, X, Y).

is_in(X, A \/ B) :- !, ( is_in(X, A) ; is_in(X, B) ).
is_in(X, Low..High) :- !, Low =< X, X =< High.
is_in(X, X).

tour([], _, _, []).
tour([_|Steps], Xs, From, [To|Visited]) :- nth1(At, Xs, To), At =:= From, tour(Steps, Xs, To, Visited).

two_of(List, A, B) :- append(_, [A|Rest], List), member(B, Rest).
apart(A-Length, B-Other) :- ( A + Length =< B ; B + Other =< A ).

move(Automaton, Label, From-Before, To-After) :-
    copy_term(Automaton, Before-Arcs),
    (   memberchk(arc(From, Label, To), Arcs) -> After = Before
    ;   memberchk(arc(From, Label, To, [Update]), Arcs), After is Update
    ).
