% Innermost term rewriting through a generic traversal: expands polynomials, reduces group words.
work(Counts-Word) :-
    findall(Steps/Terms,
            ( polynomial(P), normalise(P, N, 0, Steps),
              occurrences(+, N, Sums), Terms is Sums + 1 ),
            Counts),
    conjugate(8, a, W),
    normalise(mul(mul(W, b), inv(mul(mul(c, W), b))), Word, 0, _).

polynomial(pow(x + y, s(s(s(s(0)))))).
polynomial((a + b + c) * (x + 1) * pow(y + z + 0, s(s(0)))).

conjugate(0, W, W) :- !.
conjugate(N, W0, W) :- M is N - 1, conjugate(M, inv(mul(mul(b, W0), inv(c))), W).

rule(0 + X, X).
rule(X + 0, X).
rule((X + Y) + Z, X + (Y + Z)).
rule(1 * X, X).
rule(X * 1, X).
rule(X * (Y + Z), X*Y + X*Z).
rule((X + Y) * Z, X*Z + Y*Z).
rule((X * Y) * Z, X * (Y * Z)).
rule(X * Y, Y * X) :- atom(X), atom(Y), Y @< X.
rule(X * (Y * Z), Y * (X * Z)) :- atom(X), atom(Y), Y @< X.
rule(pow(_, 0), 1).
rule(pow(X, s(N)), X * pow(X, N)).
rule(mul(e, X), X).
rule(mul(X, e), X).
rule(mul(inv(X), X), e).
rule(mul(X, inv(X)), e).
rule(mul(inv(X), mul(X, Y)), Y).
rule(mul(X, mul(inv(X), Y)), Y).
rule(mul(mul(X, Y), Z), mul(X, mul(Y, Z))).
rule(inv(e), e).
rule(inv(inv(X)), X).
rule(inv(mul(X, Y)), mul(inv(Y), inv(X))).

normalise(Term, Term, Steps, Steps) :- atomic(Term), !.
normalise(Term, Normal, Steps0, Steps) :-
    Term =.. [F|Args],
    normalise_all(Args, Normals, Steps0, Steps1),
    Inner =.. [F|Normals],
    (   rule(Inner, Next)
    ->  Steps2 is Steps1 + 1, normalise(Next, Normal, Steps2, Steps)
    ;   Normal = Inner, Steps = Steps1
    ).

normalise_all([], [], Steps, Steps).
normalise_all([T|Ts], [N|Ns], Steps0, Steps) :-
    normalise(T, N, Steps0, Steps1), normalise_all(Ts, Ns, Steps1, Steps).

occurrences(Name, Term, Count) :-
    findall(x, ( subterm(Term, Sub), functor(Sub, Name, _) ), Found), length(Found, Count).

subterm(Term, Term).
subterm(Term, Sub) :-
    functor(Term, _, Arity), between(1, Arity, I), arg(I, Term, Arg), subterm(Arg, Sub).
