% Random programs must give the same answers however they are run, and the same as a naive solver.
%
%   mgu tests/differential.pl -g 'agree(1, 500)'      (it writes a file in the working folder)
%
% A program is clauses for p1..p4, each calling only those below it, so that it ends.

agree(First, Last) :-
    forall(between(First, Last, Seed), agrees(Seed)).

agrees(Seed) :-
    set_random(seed(Seed)),
    findall(Clause, ( between(1, 4, N), random_between(1, 4, Count), between(1, Count, _), random_clause(N, Clause) ), Program),
    length(Variables, 4),
    body(5, 3, Variables, Goal),
    nb_setval(refused_cycle, false),
    (   catch(reference(Program, Variables, Goal, Wanted), too_long, fail)
    ->  forall(way(Way), check(Way, Seed, Program, Variables, Goal, Wanted))
    ;   true
    ).

% Without the occurs check, a program that tried to make a cycle goes its own way.
way(way(Form, Check, Collect, Attributes)) :-
    member(Form, [static, asserted, called, uncompiled]),
    ( Check = true ; Check = false, nb_getval(refused_cycle, false) ),
    member(Collect-Attributes, [true-false, always-false, always-true]).

check(Way, Seed, Program, Variables, Goal, Wanted) :-
    Way = way(Form, Check, Collect, Attributes),
    install(Form, [(query(Variables) :- Goal)|Program]),
    retractall(fact(_)),
    retractall(seen(_)),
    current_prolog_flag(gc, Usual),
    setup_call_cleanup(( set_prolog_flag(occurs_check, Check), set_prolog_flag(gc, Collect) ),
                       run(Form, Attributes, Variables, Goal),
                       ( set_prolog_flag(occurs_check, false), set_prolog_flag(gc, Usual) )),
    findall(Event, seen(Event), Events),
    findall(Fact, fact(Fact), Facts),
    (   Events-Facts =@= Wanted
    ->  true
    ;   format("seed ~d, ~q~nwanted ~q~ngot    ~q~n", [Seed, Way, Wanted, Events-Facts]),
        maplist(portray_clause, [(query(Variables) :- Goal)|Program]),
        fail
    ).

:- dynamic fact/1, seen/1.

% A frozen goal that succeeds once changes no answer, but interrupts every clause that binds it.
run(Form, Attributes, Variables, Goal) :-
    catch(forall(( ( Attributes == true -> maplist(busy, Variables) ; true ),
                   ( Form == called -> call(Goal) ; query(Variables) )
                 ),
                 assertz(seen(answer(Variables)))),
          Ball,
          ( plain(Ball, Plain), assertz(seen(raised(Plain))) )).

busy(Variable) :- freeze(Variable, ( term_variables(Variable, Inner), maplist(busy, Inner), ( true ; fail ) )).

plain(Ball, Plain) :- ( Ball = error(_, _) -> Plain = error ; Plain = Ball ).

install(Form, Clauses) :-
    maplist(abolish, [query/1, p1/3, p2/3, p3/3, p4/3]),
    (   Form == static
    ->  compile_clauses(Clauses)
    ;   Form == uncompiled
    ->  length(Many, 600),
        forall(member((Head :- Body), Clauses), assertz((Head :- Many = _, Body)))
    ;   maplist(assertz, Clauses)
    ).

compile_clauses(Clauses) :-
    setup_call_cleanup(open('differential_program.pl', write, Out),
                       forall(member(Clause, Clauses), ( write_canonical(Out, Clause), write(Out, '.\n') )),
                       close(Out)),
    consult('differential_program.pl').

% ---- Random programs

random_clause(N, (Head :- Body)) :-
    random_between(1, 6, Count),
    length(Variables, Count),
    head(N, Variables, Head),
    random_between(0, 3, Depth),
    body(N, Depth, Variables, Rest),
    simple(N, Variables, Test),
    random_member(Body, [Rest, Rest, true, (!, Rest), (Test, !, Rest), (Test, Rest)]).

head(N, Variables, Head) :-
    atom_concat(p, N, Name),
    length(Arguments, 3),
    maplist(argument(Variables), Arguments),
    Head =.. [Name|Arguments].

argument(Variables, Term) :- ( maybe(0.6) -> random_member(Term, Variables) ; term(2, Variables, Term) ).

term(Depth, Variables, Term) :-
    (   ( Depth =:= 0 ; maybe(0.4) )
    ->  ( maybe(0.6) -> random_member(Term, Variables) ; random_member(Term, [a, b, [], 0, 1, 2, 1.5, "s"]) )
    ;   Lower is Depth - 1,
        random_member(Term, [f(_), g(_, _), [_|_], [_]]),
        term_variables(Term, Parts),
        maplist(term(Lower, Variables), Parts)
    ).

expression(Variables, Expression) :-
    maplist(operand(Variables), [A, B]),
    random_member(Expression, [A, A, A + B, A - 1, A * B, A mod 2, max(A, B)]).

operand(Variables, Term) :- ( maybe(0.3) -> random_member(Term, Variables) ; random_between(0, 2, Term) ).

body(N, Depth, Variables, Goal) :-
    (   ( Depth =:= 0 ; maybe(0.15) )
    ->  simple(N, Variables, Goal)
    ;   Lower is Depth - 1,
        random_member(V, Variables),
        random_member(W, Variables),
        random_member(Goal-Parts,
                      [ (A, B)-[A, B], (A, B)-[A, B], (A, B, C)-[A, B, C], (true, A ; B)-[A, B], (true, A ; B)-[A, B],
                        (A -> B ; C)-[A, B, C], (A -> B ; C)-[A, B, C], (A -> B)-[A, B], (A *-> B ; C)-[A, B, C],
                        (\+ A)-[A], once(A)-[A], call(A)-[A], forall(A, B)-[A, B], findall(V, A, W)-[A],
                        catch(A, ball(V), B)-[A, B], catch(A, error(_, _), B)-[A, B] ]),
        maplist(body(N, Lower, Variables), Parts)
    ).

simple(N, Variables, Goal) :-
    random_member(V, Variables),
    term(2, Variables, T),
    (   N > 1, maybe(0.35)
    ->  Below is N - 1,
        random_between(1, Below, M),
        head(M, Variables, Goal)
    ;   maybe(0.15)
    ->  maplist(expression(Variables), [X, Y]),
        random_member(Goal, [V is X, V is X, X < Y, X =< Y, X > Y, X =:= Y, X =\= Y, V > 0])
    ;   random_member(Goal, [V = T, V = T, V = T, T = V, V \= T, V == T, V \== T, var(V), nonvar(V), atom(V), compound(V),
                             integer(V), !, true, true, fail, member(V, [1, T]), member(V, [0, 2, a]), assertz(fact(T)),
                             asserta(fact(V)), fact(T), once(retract(fact(V))), ( V == a -> throw(ball(T)) ; true )])
    ).

% ---- The reference: a loop over a list of goals, whose choice points are whole copies.
% The state is s(Template, Goals); a goal is Cut-Goal, where Cut is a count of choice points.

reference(Program, Variables, Goal, Events-Facts) :-
    copy_term(s(Variables, [0-Goal, 0-'$answer']), State),
    step(State, [], db(Program, [], []), 3000, Events, db(_, Numbered, _)),
    pairs_values(Numbered, Facts).

step(s(Template, [Cut-Goal|Goals]), Choices, Db, Fuel, Events, End) :-
    ( Fuel > 0 -> Less is Fuel - 1 ; throw(too_long) ),
    length(Choices, Height),
    catch(once(move(Goal, Cut, Height, Template, Db, Move)), Ball, Move = raise(Ball)),
    apply_move(Move, s(Template, Goals), Choices, Db, Less, Events, End).

apply_move(then(First), s(T, Goals), Choices, Db, Fuel, Events, End) :-
    append(First, Goals, All),
    step(s(T, All), Choices, Db, Fuel, Events, End).
apply_move(either(Lists), s(T, Goals), Choices, Db, Fuel, Events, End) :-
    findall(s(T, All), ( member(First, Lists), append(First, Goals, All) ), States),
    append(States, Choices, More),
    backtrack(More, Db, Fuel, Events, End).
apply_move(cut(Height), State, Choices, Db, Fuel, Events, End) :-
    length(Kept, Height),
    once(append(_, Kept, Choices)),
    step(State, Kept, Db, Fuel, Events, End).
apply_move(disarm(Height), State, Choices, Db, Fuel, Events, End) :-
    length(Older, Height),
    once(append(Newer, [_|Older], Choices)),
    append(Newer, [s(_, [0-fail])|Older], Disarmed),
    step(State, Disarmed, Db, Fuel, Events, End).
apply_move(change(Db, First), State, Choices, _, Fuel, Events, End) :-
    apply_move(then(First), State, Choices, Db, Fuel, Events, End).
apply_move(answer, s(T, _), Choices, Db, Fuel, [answer(T)|Events], End) :-
    backtrack(Choices, Db, Fuel, Events, End).
apply_move(raise(Ball), s(_, Goals), Choices, Db, Fuel, Events, End) :-
    (   member(_-'$end_catch'(Height), Goals),
        length(Older, Height),
        once(append(_, [s(T, [_-'$catcher'(Catcher, Recovery)|Later])|Older], Choices)),
        copy_term(Ball, Copy),
        naive_unify(Catcher, Copy)
    ->  step(s(T, [Height-Recovery|Later]), Older, Db, Fuel, Events, End)
    ;   plain(Ball, Plain),
        Events = [raised(Plain)],
        End = Db
    ).

backtrack([], Db, _, [], Db).
backtrack([State|Choices], Db, Fuel, Events, End) :- step(State, Choices, Db, Fuel, Events, End).

move(true, _, _, _, _, then([])).
move('$answer', _, _, _, _, answer).
move(!, Cut, _, _, _, cut(Cut)).
move('$disarm', Height, _, _, _, disarm(Height)).
move((A, B), Cut, _, _, _, then([Cut-A, Cut-B])).
move((If -> Then ; Else), Cut, H, _, _, either([[Own-If, H-(!), Cut-Then], [Cut-Else]])) :- Own is H + 1.
move((If *-> Then ; Else), Cut, H, _, _, either([[Own-If, H-'$disarm', Cut-Then], [Cut-Else]])) :- Own is H + 1.
move((A ; B), Cut, _, _, _, either([[Cut-A], [Cut-B]])).
move((If -> Then), Cut, _, _, _, then([Cut-(If -> Then ; fail)])).
move(\+ A, Cut, _, _, _, then([Cut-(A -> fail ; true)])).
move(A \= B, Cut, _, _, _, then([Cut-(\+ A = B)])).
move(once(A), Cut, _, _, _, then([Cut-(A -> true)])).
move(forall(A, B), Cut, _, _, _, then([Cut-(\+ (call(A), \+ B))])).
move(call(A), _, H, _, _, then([H-A])).
move(member(X, [A|Items]), Cut, _, _, _, either(Lists)) :- maplist(equated(Cut, X), [A|Items], Lists).
move(catch(A, Catcher, Recovery), _, H, _, _, either([[Own-A, 0-'$end_catch'(H)], [0-'$catcher'(Catcher, Recovery)]])) :- Own is H + 1.
move('$end_catch'(_), _, _, _, _, then([])).
move(findall(X, A, List), _, _, _, _, then([0-(call(A), '$add'(Id, X), fail ; '$close'(Id, List))])) :-
    flag(bag, Id, Id + 1).
move('$add'(Id, X), _, _, _, db(P, F, Bags), change(db(P, F, [Id-Copy|Bags]), [])) :- copy_term(X, Copy).
move('$close'(Id, List), _, _, _, db(_, _, Bags), then([0-(List = Items)])) :-
    findall(X, member(Id-X, Bags), Reversed),
    reverse(Reversed, Items).
move(assertz(fact(X)), _, _, _, db(P, F0, B), change(db(P, F, B), [])) :- new_fact(X, Fact), append(F0, [Fact], F).
move(asserta(fact(X)), _, _, _, db(P, F, B), change(db(P, [Fact|F], B), [])) :- new_fact(X, Fact).
move(fact(X), _, _, _, db(_, Facts, _), either(Lists)) :- copy_term(Facts, Copies), pairs_values(Copies, Items), maplist(equated(0, X), Items, Lists).
move(retract(fact(X)), _, _, _, db(_, Facts, _), either(Lists)) :- copy_term(Facts, Copies), maplist(erasing(X), Copies, Lists).
move('$erase'(Id), _, _, _, db(P, F0, B), change(db(P, F, B), [])) :- delete(F0, Id-_, F).
move(A = B, _, _, _, _, Move) :- ( naive_unify(A, B) -> Move = then([]) ; Move = either([]) ).
move(Goal, _, H, _, db(Program, _, _), either(Lists)) :-
    functor(Goal, Name, 3),
    findall(Head-Body, ( member((Head :- Body), Program), functor(Head, Name, 3) ), Clauses),
    maplist(resolving(H, Goal), Clauses, Lists).
move('$catcher'(_, _), _, _, _, _, either([])).
move(Goal, _, _, _, _, Move) :- ( call(Goal) -> Move = then([]) ; Move = either([]) ).

equated(Cut, X, Y, [Cut-(X = Y)]).
erasing(X, Id-Y, [0-(X = Y), 0-'$erase'(Id)]).
resolving(Cut, Goal, Head-Body, [0-(Goal = Head), Cut-Body]).
new_fact(X, Id-Copy) :- flag(fact, Id, Id + 1), copy_term(X, Copy).

% It checks every binding.
naive_unify(A, B) :-
    (   A == B -> true
    ;   var(A) -> ( contains_var(A, B) -> nb_setval(refused_cycle, true), fail ; A = B )
    ;   var(B) -> naive_unify(B, A)
    ;   A =.. [Name|As], B =.. [Other|Bs], Name == Other, maplist(naive_unify, As, Bs)
    ).
