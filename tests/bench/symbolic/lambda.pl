% Normalises Church arithmetic in the lambda calculus with de Bruijn indices.
work(Values) :-
    findall(N, ( problem(E), compile(E, [], T), normal(T, lam(lam(B))), count(B, N) ), Values).

problem([power, 3, 4]).
problem([minus, [times, 4, 5], 8]).
problem([factorial, 4]).

definition(times, fn([m,n,f], [m, [n, f]])).
definition(power, fn([m,n], [n, m])).
definition(pred, fn([n,f,x], [n, fn([g,h], [h, [g, f]]), fn([u], x), fn([u], u)])).
definition(minus, fn([m,n], [n, pred, m])).
definition(next, fn([n,f,x], [f, [n, f, x]])).
definition(factorial, fn([k], [k, fn([r,n], [times, n, [r, [next, n]]]), fn([n], 1), 1])).

compile(N, _, lam(lam(Body))) :- integer(N), !, numeral(N, Body).
compile(fn([], E), Scope, T) :- !, compile(E, Scope, T).
compile(fn([X|Xs], E), Scope, lam(T)) :- !, compile(fn(Xs, E), [X|Scope], T).
compile([F|Args], Scope, T) :- !, compile(F, Scope, Head), spine(Args, Scope, Head, T).
compile(X, Scope, v(I)) :- position(Scope, X, I), !.
compile(X, _, T) :- definition(X, E), compile(E, [], T).

spine([], _, T, T).
spine([E|Es], Scope, F, T) :- compile(E, Scope, A), spine(Es, Scope, app(F, A), T).

position([X|_], X, 0).
position([_|Xs], X, I) :- position(Xs, X, J), I is J + 1.

numeral(0, v(0)) :- !.
numeral(N, app(v(1), T)) :- M is N - 1, numeral(M, T).

count(v(0), 0).
count(app(v(1), T), N) :- count(T, M), N is M + 1.

normal(T, N) :- weak_head(T, W), normal_inside(W, N).

normal_inside(v(I), v(I)).
normal_inside(lam(B), lam(N)) :- normal(B, N).
normal_inside(app(F, A), app(NF, NA)) :- normal_inside(F, NF), normal(A, NA).

weak_head(app(F, A), W) :- !,
    weak_head(F, G),
    ( G = lam(B) -> substitute(B, 0, A, T), weak_head(T, W) ; W = app(G, A) ).
weak_head(T, T).

substitute(v(I), Depth, A, T) :-
    compare(Order, I, Depth), replace(Order, I, A, T).
substitute(lam(B), Depth, A, lam(T)) :- Deeper is Depth + 1, substitute(B, Deeper, A, T).
substitute(app(F, X), Depth, A, app(G, Y)) :-
    substitute(F, Depth, A, G), substitute(X, Depth, A, Y).

replace(<, I, _, v(I)).
replace(=, I, A, T) :- shift_free(A, 0, I, T).
replace(>, I, _, v(J)) :- J is I - 1.

shift_free(v(I), Bound, By, v(J)) :- ( I < Bound -> J = I ; J is I + By ).
shift_free(lam(B), Bound, By, lam(T)) :- More is Bound + 1, shift_free(B, More, By, T).
shift_free(app(F, X), Bound, By, app(G, Y)) :-
    shift_free(F, Bound, By, G), shift_free(X, Bound, By, Y).
