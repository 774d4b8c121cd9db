% Harmonic numbers as fractions in lowest terms, of up to 12 limbs.
work(R) :- harmonic(1, 0, 1, P), R is P mod 1000003.

harmonic(N, P0, Q0, P) :-
    (   N > 500 -> P = P0
    ;   P1 is P0 * N + Q0, Q1 is Q0 * N, G is gcd(P1, Q1), P2 is P1 // G, Q2 is Q1 // G,
        M is N + 1, harmonic(M, P2, Q2, P)
    ).
