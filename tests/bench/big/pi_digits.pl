% The sum of 1,000 digits of pi, by Gibbons's spigot.
work(S) :- spigot(1000, 1, 0, 1, 1, 3, 3, 0, S).

spigot(Left, Q, R, T, K, N, L, S0, S) :-
    (   Left =:= 0 -> S = S0
    ;   4 * Q + R - T < N * T
    ->  Q1 is 10 * Q, R1 is 10 * (R - N * T), N1 is 10 * (3 * Q + R) div T - 10 * N,
        Left1 is Left - 1, S1 is S0 + N, spigot(Left1, Q1, R1, T, K, N1, L, S1, S)
    ;   Q1 is Q * K, R1 is (2 * Q + R) * L, T1 is T * L, N1 is (Q * (7 * K + 2) + R * L) div T1,
        K1 is K + 1, L1 is L + 2, spigot(Left, Q1, R1, T1, K1, N1, L1, S0, S)
    ).
