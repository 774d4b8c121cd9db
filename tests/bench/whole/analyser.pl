% An abstract interpreter that infers the call and success types of Prolog
% predicates, read with clause/2, by iterating a memo table to a fixed point.

:- use_module(library(lists)).
:- use_module(library(apply)).
:- use_module(library(aggregate)).
:- use_module(library(ordsets)).

:- dynamic memo/3, visited/1, changed/0, calls/2.

% The program under analysis.
:- dynamic app/3, rev/2, qsort/2, split/4, len/2, insert/3, build/3, walk/2, tree_sort/2,
           deriv/3, simplify/2, combine/2, slope/2, compile/2, run/3, evaluate/2.

app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
rev([], []).
rev([H|T], R) :- rev(T, S), app(S, [H], R).
len([], 0).
len([_|T], N) :- len(T, M), N is M + 1.
qsort([], []).
qsort([P|T], S) :- split(T, P, L, G), qsort(L, SL), qsort(G, SG), app(SL, [P|SG], S).
split([], _, [], []).
split([H|T], P, L, G) :- ( H =< P -> L = [H|L1], split(T, P, L1, G) ; G = [H|G1], split(T, P, L, G1) ).
insert(X, nil, t(nil, X, nil)).
insert(X, t(L, Y, R), t(L1, Y, R)) :- X < Y, insert(X, L, L1).
insert(X, t(L, Y, R), t(L, Y, R1)) :- X >= Y, insert(X, R, R1).
build([], T, T).
build([X|Xs], T0, T) :- insert(X, T0, T1), build(Xs, T1, T).
walk(nil, []).
walk(t(L, X, R), Xs) :- walk(L, Ls), walk(R, Rs), app(Ls, [X|Rs], Xs).
tree_sort(Xs, Ys) :- build(Xs, nil, T), walk(T, Ys).
deriv(X, X, 1) :- atom(X), !.
deriv(C, _, 0) :- integer(C).
deriv(A + B, X, DA + DB) :- deriv(A, X, DA), deriv(B, X, DB).
deriv(A * B, X, DA * B + A * DB) :- deriv(A, X, DA), deriv(B, X, DB).
simplify(A + B, S) :- !, simplify(A, SA), simplify(B, SB), combine(SA + SB, S).
simplify(A * B, S) :- !, simplify(A, SA), simplify(B, SB), combine(SA * SB, S).
simplify(A, A).
combine(0 + A, A).
combine(1 * A, A).
combine(A + B, C) :- integer(A), integer(B), C is A + B.
combine(A, A).
slope(E, S) :- deriv(E, x, D), simplify(D, S).
compile(N, [push(N)]) :- integer(N).
compile(A + B, Code) :- compile(A, CA), compile(B, CB), app(CB, [add], T), app(CA, T, Code).
compile(A * B, Code) :- compile(A, CA), compile(B, CB), app(CB, [mul], T), app(CA, T, Code).
run([], [V], V).
run([push(N)|Is], S, V) :- run(Is, [N|S], V).
run([add|Is], [A, B|S], V) :- C is A + B, run(Is, [C|S], V).
run([mul|Is], [A, B|S], V) :- C is A * B, run(Is, [C|S], V).
evaluate(E, V) :- compile(E, Code), run(Code, [], V).

entry(rev('$ground', _), 6).
entry(app(_, _, '$ground'), 6).
entry(len('$ground', _), 6).
entry(qsort('$ground', _), 8).
entry(tree_sort('$ground', _), 2).
entry(deriv('$ground', x, _), 2).
entry(slope('$ground', _), 1).
entry(evaluate('$ground', _), 4).

% An abstract term is a term cut off at some depth. Its leaves may be '$int'
% (any integer), '$ground' (any ground term) or a variable (anything).
abstract(_, Term, _) :- var(Term), !.
abstract(_, Term, '$int') :- integer(Term), !.
abstract(_, Term, Term) :- atomic(Term), !.
abstract(0, Term, Leaf) :- !, ( ground(Term) -> Leaf = '$ground' ; true ).
abstract(Depth, Term, Abstract) :-
    Term =.. [Name|Args],
    Below is Depth - 1,
    maplist(abstract(Below), Args, Abstracts),
    Abstract =.. [Name|Abstracts].

pattern(Goal, Pattern) :-
    nb_getval(depth, Depth),
    Limit is Depth + 1,
    abstract(Limit, Goal, Pattern).

meet(A, B) :- ( var(A) ; var(B) ), !, unify_with_occurs_check(A, B).
meet('$ground', B) :- !, make_ground(B).
meet(A, '$ground') :- !, make_ground(A).
meet('$int', B) :- integer(B), !.
meet(A, '$int') :- integer(A), !.
meet(A, B) :-
    A =.. [Name|As],
    B =.. [Name|Bs],
    maplist(meet, As, Bs).

make_ground(Term) :- term_variables(Term, Vars), maplist(=('$ground'), Vars).

key(Pattern, Key) :-
    copy_term(Pattern, Copy),
    numbervars(Copy, 0, _),
    format(atom(Key), "~q", [Copy]).

interpret(true, _) :- !.
interpret(!, _) :- !.
interpret((A, B), Caller) :- !, interpret(A, Caller), interpret(B, Caller).
interpret((A ; B), Caller) :- !, ( interpret(A, Caller) ; interpret(B, Caller) ).
interpret((A -> B), Caller) :- !, interpret((A, B), Caller).
interpret(\+ _, _) :- !.
interpret(Goal, _) :- primitive(Goal, Effect), !, call(Effect).
interpret(Goal, Caller) :-
    functor(Goal, Name, Arity),
    ( calls(Caller, Name/Arity) -> true ; assertz(calls(Caller, Name/Arity)) ),
    pattern(Goal, Call),
    key(Call, Key),
    explore(Key, Call),
    memo(Key, _, Success),
    meet(Goal, Success).

primitive(A = B, meet(A, B)).
primitive(X is E, ( make_ground(E), meet(X, '$int') )).
primitive(integer(X), meet(X, '$int')).
primitive(atom(X), ( \+ compound(X), X \== '$int', make_ground(X) )).
primitive(Test, make_ground(Test)) :-
    functor(Test, Op, 2),
    memberchk(Op, [<, >, =<, >=, =:=, =\=]).

explore(Key, _) :- visited(Key), !.
explore(Key, Call) :-
    assertz(visited(Key)),
    functor(Call, Name, Arity),
    functor(Head, Name, Arity),
    forall(( clause(Head, Body), meet(Head, Call), interpret(Body, Name/Arity) ),
           record(Key, Name/Arity, Call)).

record(Key, Predicate, Goal) :-
    pattern(Goal, Success),
    (   memo(Key, _, Known), subsumes_term(Known, Success)
    ->  true
    ;   assertz(memo(Key, Predicate, Success)),
        ( changed -> true ; assertz(changed) )
    ).

fixed_point(Goal, Round, Rounds) :-
    retractall(visited(_)),
    forall(interpret(Goal, entry), true),
    (   retract(changed)
    ->  Next is Round + 1,
        fixed_point(Goal, Next, Rounds)
    ;   Rounds = Round
    ).

type_of(Term, any) :- var(Term), !.
type_of('$int', int) :- !.
type_of(Term, list) :- is_list(Term), ground(Term), !.
type_of(Term, ground) :- ground(Term), !.
type_of(_, nonvar).

join(Type, Type, Type) :- !.
join(A, B, any) :- memberchk(any, [A, B]), !.
join(A, B, nonvar) :- memberchk(nonvar, [A, B]), !.
join(_, _, ground).

signature(Name/Arity, Signature) :-
    findall(Type,
            ( between(1, Arity, I),
              setof(T, argument_type(Name/Arity, I, T), [First|Others]),
              foldl(join, Others, First, Type) ),
            Types),
    Signature =.. [Name|Types].

argument_type(Predicate, I, Type) :- memo(_, Predicate, Success), arg(I, Success, Arg), type_of(Arg, Type).

reachable([], Seen, Seen).
reachable([P|Ps], Seen0, Seen) :-
    findall(Q, calls(P, Q), Callees0),
    sort(Callees0, Callees),
    ord_subtract(Callees, Seen0, New),
    ord_union(Seen0, New, Seen1),
    append(Ps, New, Queue),
    reachable(Queue, Seen1, Seen).

recursive(P) :- reachable([P], [], Reached), ord_memberchk(P, Reached).

analyse(Goal, Depth, Rounds) :-
    retractall(memo(_, _, _)),
    retractall(calls(_, _)),
    nb_setval(depth, Depth),
    fixed_point(Goal, 1, Rounds).

report(Goal, MaxDepth) :-
    findall(Rounds, ( between(1, MaxDepth, Depth), analyse(Goal, Depth, Rounds) ), AllRounds),
    functor(Goal, Name, Arity),
    signature(Name/Arity, Signature),
    aggregate_all(count, visited(_), Calls),
    aggregate_all(count, memo(_, _, _), Successes),
    reachable([entry], [], Used),
    include(recursive, Used, Recursive),
    format("~w: rounds ~w, ~d calls, ~d successes, recursive ~w~n",
           [Signature, AllRounds, Calls, Successes, Recursive]).

main :- forall(entry(Goal, Depth), report(Goal, Depth)).
