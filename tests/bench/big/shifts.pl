% The Collatz sequence from a number of 100 limbs, by shifts and masks.
work(Steps) :- N is 3 ^ 4000, collatz(N, 0, Steps).

collatz(N, Steps0, Steps) :-
    (   N =:= 1 -> Steps = Steps0
    ;   ( N /\ 1 =:= 0 -> M is N >> 1 ; M is (N << 1) + N + 1 ),
        Steps1 is Steps0 + 1, collatz(M, Steps1, Steps)
    ).
