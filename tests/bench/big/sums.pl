% Sums of numbers of two or three limbs.
work(S) :- Step is 3 ^ 70, sum(50000, Step, 0, S).

sum(N, Step, S0, S) :- ( N =:= 0 -> S = S0 ; S1 is S0 + Step + N, M is N - 1, sum(M, Step, S1, S) ).
