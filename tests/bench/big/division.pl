% Quotients and remainders of 200 limbs by 100, of both signs.
work(R) :- A is 3 ^ 8000, B is 7 ^ 2280, divide(500, A, B, 0, S), R is S mod 1000003.

divide(N, A, B, S0, S) :-
    (   N =:= 0 -> S = S0
    ;   S1 is S0 + (A * N) // B + (N - A) mod B + (N - A) div B, M is N - 1, divide(M, A, B, S1, S)
    ).
