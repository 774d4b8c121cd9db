% Repeated symbolic differentiation, simplifying after each step.
work(Sizes) :-
    findall(Size, ( formula(F), nth_derivative(5, F, D), size(D, Size) ), Sizes).

formula((x^3 + 2*x) * sin(x) - a*x^2).
formula(exp(x^2) * cos(3*x)).
formula(log(x + 1) / x).
formula(sin(cos(x)) + x*exp(-x)).

nth_derivative(0, F, F) :- !.
nth_derivative(N, F, D) :-
    d(F, x, Raw), simplify(Raw, F1),
    M is N - 1, nth_derivative(M, F1, D).

d(U, X, D) :- atomic(U), !, ( U == X -> D = 1 ; D = 0 ).
d(U+V, X, DU+DV) :- d(U, X, DU), d(V, X, DV).
d(U-V, X, DU-DV) :- d(U, X, DU), d(V, X, DV).
d(U*V, X, DU*V + U*DV) :- d(U, X, DU), d(V, X, DV).
d(U/V, X, (DU*V - U*DV) / V^2) :- d(U, X, DU), d(V, X, DV).
d(U^N, X, N * U^M * DU) :- integer(N), M is N - 1, d(U, X, DU).
d(-U, X, -DU) :- d(U, X, DU).
d(sin(U), X, cos(U) * DU) :- d(U, X, DU).
d(cos(U), X, -sin(U) * DU) :- d(U, X, DU).
d(exp(U), X, exp(U) * DU) :- d(U, X, DU).
d(log(U), X, DU / U) :- d(U, X, DU).

simplify(E, E) :- atomic(E), !.
simplify(E, S) :-
    E =.. [Op|Args], simplify_all(Args, Simple), E1 =.. [Op|Simple],
    ( identity(E1, E2) -> S = E2 ; S = E1 ).

simplify_all([], []).
simplify_all([E|Es], [S|Ss]) :- simplify(E, S), simplify_all(Es, Ss).

identity(A+B, C) :- integer(A), integer(B), C is A + B.
identity(0+A, A).
identity(A+0, A).
identity(A+A, 2*A).
identity(A-0, A).
identity(A-A, 0).
identity(A*B, C) :- integer(A), integer(B), C is A * B.
identity(0*_, 0).
identity(_*0, 0).
identity(1*A, A).
identity(A*1, A).
identity(A*N, N*A) :- integer(N).
identity(0/_, 0).
identity(A^1, A).
identity((A^M)^N, A^K) :- K is M * N.
identity(-(-A), A).
identity(-A, B) :- integer(A), B is -A.

size(E, Size) :- E =.. [_|Args], add_sizes(Args, 1, Size).

add_sizes([], N, N).
add_sizes([E|Es], N0, N) :- size(E, Size), N1 is N0 + Size, add_sizes(Es, N1, N).
