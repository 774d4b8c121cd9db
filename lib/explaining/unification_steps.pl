% Three textbook algorithms, written to be read. None binds a variable: they rewrite terms.
%
% Each is a grammar whose list is its steps, step(Rule, Equation, Pending, Bindings), and whose
% result is unifier(Substitution) or `failure`. Pending and Bindings are as the step leaves them.
:- module(unification_steps, [unification_steps/4, '$solve_in_steps'/5, '$plain_step'/2]).

unification_steps(Algorithm, A, B, Steps) :-
    '$solve_in_steps'(Algorithm, [A = B], _, Found, []),
    maplist('$plain_step', Found, Steps).

% To get only so many steps, give a list that ends in `full`; the result is then `stopped`.
'$solve_in_steps'(Algorithm, Equations, Result) -->
    { must_be(atom, Algorithm), must_be(acyclic, Equations) },
    solve(Algorithm, Equations, Result).

solve(herbrand, Equations, Result) --> !, herbrand(Equations, Result).
solve(stack, Equations, Result) --> !, stack(Equations, [], Result).
solve(recursive, Equations, Result) --> !,
    { maplist(sides, Equations, Lefts, Rights) },
    (   { Equations = [A = B] }
    ->  recursive(A = B, [], [], Result)
    ;   recursive(rests(Lefts, Rights), [], [], Result)
    ).
solve(Other, _, _) --> { domain_error(unification_algorithm, Other) }.

full(Steps, Steps) :- Steps == full.

sides(A = B, A, B).

occurs_in(Variable, Term) :-
    term_variables(Term, Variables), member(Other, Variables), Other == Variable, !.

same_functor(A, B) :- compound(A), compound(B), functor(A, Name, Arity), functor(B, Name, Arity).

argument_pairs(A = B, Equations) :-
    A =.. [_|As],
    B =.. [_|Bs],
    maplist(sides, Equations, As, Bs).

% ---- Herbrand's algorithm, as in the ISO standard: rewrite the leftmost equation that can be.

herbrand(Equations, Result) -->
    (   { append(Before, [Equation|After], Equations),
          herbrand_rule(Equation, Before-After, Rule) }
    ->  (   full
        ->  { Result = stopped }
        ;   { rewrite(Rule, Equation, Before, After, Next) }
        ->  herbrand_step(Rule, Equation, Next),
            herbrand(Next, Result)
        ;   { append(Before, After, Others), Result = failure },
            herbrand_step(Rule, Equation, Others)
        )
    ;   { Result = unifier(Equations) }
    ).

% It fails for an equation in solved form: X = t, with X nowhere else.
herbrand_rule(S = T, Others, Rule) :-
    (   S == T, \+ compound(S) -> Rule = delete
    ;   var(S), occurs_in(S, T) -> Rule = occurs
    ;   var(S) -> occurs_in(S, Others), Rule = eliminate
    ;   var(T) -> Rule = orient
    ;   same_functor(S, T) -> Rule = decompose
    ;   Rule = clash
    ).

rewrite(delete, _, Before, After, Next) :-
    append(Before, After, Next).
rewrite(decompose, Equation, Before, After, Next) :-
    argument_pairs(Equation, Pairs),
    append([Before, Pairs, After], Next).
rewrite(orient, T = X, Before, After, Next) :-
    append(Before, [X = T|After], Next).
rewrite(eliminate, X = T, Before0, After0, Next) :-
    apply_substitution([X = T], Before0-After0, Before-After),
    append(Before, [X = T|After], Next).

% The bindings are the equations in solved form, up to the first that is not.
herbrand_step(Rule, Equation, Equations) -->
    { append(Bindings, Pending, Equations),
      ( Pending = [First|Later] -> herbrand_rule(First, Bindings-Later, _) ; true ) }, !,
    [step(Rule, Equation, Pending, Bindings)].

% ---- A stack of equations, and a substitution that grows.

stack([], Theta, unifier(Theta)) --> [].
stack([S = T|Stack], Theta, Result) -->
    (   full
    ->  { Result = stopped }
    ;   { stack_rule(S = T, Stack, Theta, Rule, NextStack, NextTheta) }
    ->  [step(Rule, S = T, NextStack, NextTheta)],
        stack(NextStack, NextTheta, Result)
    ;   { failing_rule(S, T, Rule), Result = failure },
        [step(Rule, S = T, Stack, Theta)]
    ).

stack_rule(S = T, Stack0, Theta0, bind, Stack, Theta) :-
    bindable(S, T, Binding),
    apply_substitution([Binding], Stack0, Stack),
    compose_substitutions(Theta0, [Binding], Theta).
stack_rule(S = T, Stack, Theta, delete, Stack, Theta) :-
    \+ compound(S),
    S == T.
stack_rule(S = T, Stack0, Theta, decompose, Stack, Theta) :-
    same_functor(S, T),
    argument_pairs(S = T, Pairs),
    append(Pairs, Stack0, Stack).

bindable(S, T, Binding) :-
    (   var(S), \+ occurs_in(S, T) -> Binding = (S = T)
    ;   var(T), \+ occurs_in(T, S) -> Binding = (T = S)
    ).

failing_rule(S, T, Rule) :- ( ( var(S) ; var(T) ) -> Rule = occurs ; Rule = clash ).

% ---- Recursion over lists of symbols: p(f(a), X) is (p (f a) X). An equation is S = T between
% terms, or rests(As, Bs) between what is left of two such lists. Waiting and Theta, the enclosing
% rests and the bindings so far, are only shown.

recursive(Equation, Waiting, Theta, Result) -->
    (   full
    ->  { Result = stopped }
    ;   { is_trivial(Equation) }
    ->  [step(delete, Equation, Waiting, Theta)],
        { Result = unifier([]) }
    ;   { Equation = (S = T), bindable(S, T, Binding) }
    ->  { compose_substitutions(Theta, [Binding], Bindings), Result = unifier([Binding]) },
        [step(bind, Equation, Waiting, Bindings)]
    ;   { symbols(Equation, [A|As], [B|Bs]), same_length(As, Bs) }
    ->  [step(decompose, Equation, [A = B, rests(As, Bs)|Waiting], Theta)],
        recursive(A = B, [rests(As, Bs)|Waiting], Theta, First),
        then_rests(First, Equation, rests(As, Bs), Waiting, Theta, Result)
    ;   { Equation = (S = T), failing_rule(S, T, Rule), Result = failure },
        [step(Rule, Equation, Waiting, Theta)]
    ).

then_rests(unifier(First), Equation, Rests0, Waiting0, Theta0, Result) --> \+ full, !,
    { apply_substitution(First, [Rests0|Waiting0], [Rests|Waiting]),
      compose_substitutions(Theta0, First, Theta) },
    [step(apply, Rests0, [Rests|Waiting], Theta)],
    recursive(Rests, Waiting, Theta, Second),
    then_compose(Second, First, Equation, Waiting, Theta, Result).
then_rests(First, _, _, _, _, Result) --> { unfinished(First, Result) }.

then_compose(unifier(Second), First, Equation, Waiting0, Theta0, unifier(Both)) --> \+ full, !,
    { compose_substitutions(First, Second, Both),
      apply_substitution(Second, Waiting0, Waiting),
      compose_substitutions(Theta0, Second, Theta) },
    [step(compose, Equation, Waiting, Theta)].
then_compose(Second, _, _, _, _, Result) --> { unfinished(Second, Result) }.

unfinished(Part, Result) :- ( Part == failure -> Result = failure ; Result = stopped ).

is_trivial(S = T) :- \+ compound(S), S == T.
is_trivial(rests([], [])).

symbols(S = T, As, Bs) :- compound(S), compound(T), S =.. As, T =.. Bs.
symbols(rests(As, Bs), As, Bs).

% Outside this file, a rest is an ordinary list.
'$plain_step'(step(Rule, Equation0, Pending0, Bindings), step(Rule, Equation, Pending, Bindings)) :-
    maplist(plain_equation, [Equation0|Pending0], [Equation|Pending]).

plain_equation(S = T, S = T).
plain_equation(rests(As, Bs), As = Bs).
