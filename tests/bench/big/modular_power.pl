% Fermat's test by square and multiply, with moduli of 2 to 9 limbs.
work(Rs) :- findall(R, (member(E, [89, 127, 255, 384, 521]), between(2, 11, A), test(A, E, R)), Rs).

test(A, E, R) :- M is 2 ^ E - 1, N is M - 1, power(A, N, M, 1, P), R is P mod 1000.

power(A, N, M, P0, P) :-
    (   N =:= 0 -> P = P0
    ;   ( N mod 2 =:= 1 -> P1 is P0 * A mod M ; P1 = P0 ),
        A1 is A * A mod M, N1 is N // 2, power(A1, N1, M, P1, P)
    ).
