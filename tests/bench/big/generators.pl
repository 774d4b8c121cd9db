% Linear congruential generators of 1 to 8 limbs, reduced by mod and by a mask.
work(Xs) :- findall(X, (member(Bits, [64, 128, 256, 512]), generate(Bits, X)), Xs).

generate(Bits, X) :- M is 1 << Bits, Mask is M - 1, A is 5 ^ 301 mod M, step(5000, A, M, Mask, 1, X).

step(N, A, M, Mask, X0, X) :-
    (   N =:= 0 -> X = X0
    ;   X1 is (A * X0 + 12345) mod M, X2 is (A * X1 + 12345) /\ Mask,
        N1 is N - 1, step(N1, A, M, Mask, X2, X)
    ).
