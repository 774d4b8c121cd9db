% Machine code must change only the time. Load tests/differential.pl first, for its random programs.
%
%   mgu tests/differential.pl tests/properties/native.pl -g 'natives_agree(1, 500)'
%
% Each program is given many goals, so that its code comes to have versions for many types.

natives_agree(First, Last) :- forall(between(First, Last, Seed), native_agrees(Seed)).

native_agrees(Seed) :-
    set_random(seed(Seed)),
    findall(Clause, ( between(1, 4, N), random_between(1, 6, Count), between(1, Count, _), random_clause(N, Clause) ), Program),
    findall(Head, ( between(1, 24, _), random_between(1, 4, N), length(Variables, 4), head(N, Variables, Head) ), Goals),
    random_member(Form, [static, static, static, asserted]),
    random_member(Check, [false, false, true, error]),
    random_member(Collect, [true, true, true, always]),
    Run = outcome_under(Form, Check, Collect, Program, Goals),
    call(Run, never, _),  % which loads the libraries that it needs
    call(Run, never, Wanted),
    forall(member(Policy, [at_once, at_random]),
           (   call(Run, Policy, Got),
               maplist(same_outcome(way(Seed, Policy, Form, Check, Collect)), Goals, Wanted, Got)
           )).

same_outcome(Way, Goal, Wanted, Got) :-
    ( Got =@= Wanted -> true ; format("~q: ~q~nwanted ~q~ngot    ~q~n", [Way, Goal, Wanted, Got]), fail ).

outcome_under(Form, Check, Collect, Program, Goals, Policy, Outcomes) :-
    install(Form, Program),
    abolish(fact/1),  % with its indexes, on which the count of inferences depends
    dynamic(fact/1),
    current_prolog_flag(gc, Usual),
    setup_call_cleanup(( set_prolog_flag(occurs_check, Check), set_prolog_flag(gc, Collect),
                         system:'$native_policy'(Policy) ),
                       maplist(outcome, Goals, Outcomes),
                       ( set_prolog_flag(occurs_check, false), set_prolog_flag(gc, Usual),
                         system:'$native_policy'(never) )).

% The answers, the events, any ball, and the inferences that all that took.
outcome(Goal, Events-Inferences) :-
    retractall(seen(_)),
    statistics(inferences, Before),
    catch(call_with_inference_limit(forall(Goal, assertz(seen(answer(Goal)))), 20000, _),
          Ball,
          assertz(seen(raised(Ball)))),
    statistics(inferences, After),
    Inferences is After - Before,
    findall(Event, seen(Event), Events).

% ---- Arithmetic in line must give what is/2 gives for the same term.

arithmetic_agrees :-
    system:'$native_policy'(at_once),
    forall(formula(X, Y, Result, Goal),
           (   abolish(compiled/3),
               assertz((compiled(X, Y, Result) :- Goal)),
               forall(( edge(X), edge(Y) ), same_result(compiled(X, Y, Result), Goal, Result))
           )).

same_result(Compiled, Goal, Result) :-
    findall(Result, catch(Compiled, error(Result, _), true), Got),
    findall(Result, catch(Goal, error(Result, _), true), Wanted),
    ( Got =@= Wanted -> true ; format("~q: wanted ~q, got ~q~n", [Goal, Wanted, Got]), fail ).

formula(X, Y, R, R is Expression) :-
    member(Expression, [X, X + Y, X - Y, X * Y, X / Y, X // Y, X mod Y, X rem Y, min(X, Y), max(X, Y),
                        -X, abs(X), X /\ Y, X \/ Y, X xor Y, X + 1, X - 1,
                        X + 1000000, X mod 8, X mod 7, X // 2, X * 0.5, (X + Y) * (X - Y),
                        X * X - Y * Y + X, X / Y + sin(X) * X - Y, (X + 1) * Y * Y * Y - X]).
formula(X, Y, R, ( A is X * Y, ( A + X > Y * Y -> B is A * X ; B is A - Y ), R is A + B * X )).
formula(X, Y, R, ( integer(Y), abs(Y) < 99, R is Shift )) :- member(Shift, [X << Y, X >> Y]).
formula(X, Y, R, ( Test -> R = yes ; R = no )) :-
    member(Test, [X < Y, X =< Y, X > Y, X >= Y, X =:= Y, X =\= Y, X < 1, X >= 0.5, X == Y, X \== Y,
                  X @< Y, X @>= Y, integer(X), float(X), number(X), atomic(X), callable(X),
                  X = f(_, _), X = 1, X = [_|_]]).
formula(X, Y, R, ( compare(Order, X, Y), R = Order )).
formula(X, Y, R, ( arg(X, Y, Argument), R = Argument )).
formula(X, _, R, ( functor(X, Name, Arity), R = Name/Arity )).

edge(X) :-
    (   member(X, [0, 1, -1, 2, 3, -7, 59, 60, 64, 0.0, -0.0, 1.0, -2.5, 1.0e38, 1.0e-38, 1.0e300,
                   a, "s", f(1, b), [1], 1 + 2, _])
    ;   member(Bits, [31, 32, 53, 60, 64]),
        member(Expression, [2 ** Bits, 2 ** Bits - 1, -(2 ** Bits)]),
        X is Expression
    ).

% ---- So must the routines that unify and order terms. The first pair decides which are chosen.

terms_agree(First, Last) :-
    system:'$native_policy'(at_once),
    forall(( between(First, Last, Seed), set_random(seed(Seed)), relation(X, Y, Result, Goal) ),
           (   abolish(compiled/3),
               assertz((compiled(X, Y, Result) :- Goal)),
               random_member(Check, [false, false, true, error]),
               setup_call_cleanup(set_prolog_flag(occurs_check, Check),
                                  forall(( between(1, 25, _), random_pair(X, Y) ),
                                         same_result(compiled(X, Y, Result), Goal, Result)),
                                  set_prolog_flag(occurs_check, false))
           )).

relation(X, Y, R, ( X = Y, R = X-Y )).
relation(X, Y, R, ( unify_with_occurs_check(X, Y), R = X-Y )).
relation(X, Y, R, ( compare(Order, X, Y), R = Order )).
relation(X, Y, R, ( X @=< Y -> R = yes ; R = no )).
relation(X, Y, R, ( maplist(=(X), [Y]), R = Y-[a, f(1.5, "s"), [b, c]] )).

% Two terms that are often alike.
random_pair(X, Y) :-
    length(Variables, 3),
    random_between(0, 2, Depth),
    random_member(Shape, [_, f(_, _), g(_, _), f(_, _, _), [_|_], w(_, _, _, _, _, _, _)]),
    copy_term(Shape, Other),
    term_variables(Shape-Other, Parts),
    maplist(part(Depth, Variables), Parts),
    X-Y = Shape-Other.

part(Depth, Variables, Term) :-
    (   maybe(0.3)
    ->  random_member(Term, ['', ab, 'ab\0\', abcdefg, abcdefgh, abcdefgi, 'é', z, -1, abcdefgh(a), z(a)])
    ;   term(Depth, Variables, Term)
    ).
