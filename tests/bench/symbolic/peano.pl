% Peano arithmetic, run forwards and backwards: factorial, Ackermann, primes and sums of squares.
work([Factorial, Ackermann, Primes, Roots]) :-
    numeral(7, Seven), factorial(Seven, F), value(F, Factorial),
    numeral(3, Three), ackermann(Three, s(Three), A), value(A, Ackermann),
    numeral(100, Limit),
    findall(x, ( less(P, Limit), prime(P) ), Found), length(Found, Primes),
    numeral(65, N),
    findall(I-J, ( two_squares(N, X, Y), value(X, I), value(Y, J) ), Roots).

numeral(0, z) :- !.
numeral(I, s(N)) :- J is I - 1, numeral(J, N).

value(N, I) :- value(N, 0, I).
value(z, I, I).
value(s(N), I0, I) :- I1 is I0 + 1, value(N, I1, I).

add(z, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).

multiply(z, _, z).
multiply(s(X), Y, Z) :- multiply(X, Y, W), add(Y, W, Z).

less(z, s(_)).
less(s(X), s(Y)) :- less(X, Y).

factorial(z, s(z)).
factorial(s(N), F) :- factorial(N, G), multiply(s(N), G, F).

ackermann(z, N, s(N)).
ackermann(s(M), z, A) :- ackermann(M, s(z), A).
ackermann(s(M), s(N), A) :- ackermann(s(M), N, B), ackermann(M, B, A).

divides(_, z).
divides(D, N) :- add(D, Rest, N), divides(D, Rest).

prime(s(s(N))) :- \+ ( less(D, N), divides(s(s(D)), s(s(N))) ).

root(Square, X) :- less(X, s(Square)), multiply(X, X, Y), \+ less(Y, Square), !, Y == Square.

two_squares(N, X, Y) :- add(A, B, N), less(A, B), root(A, X), root(B, Y).
