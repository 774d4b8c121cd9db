% The sieve of Eratosthenes in an integer of 10,000 bits.
work(R) :- sieve(2, 0, Set), R is popcount(Set).

sieve(P, Set0, Set) :-
    (   P > 100 -> Set = Set0
    ;   ( getbit(Set0, P) =:= 1 -> Set1 = Set0 ; From is P * P, strike(From, P, Set0, Set1) ),
        Q is P + 1, sieve(Q, Set1, Set)
    ).

strike(N, P, Set0, Set) :-
    ( N > 10000 -> Set = Set0 ; Set1 is Set0 \/ (1 << N), M is N + P, strike(M, P, Set1, Set) ).
