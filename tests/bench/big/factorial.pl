% 10,000 factorial: products by one limb.
work(R) :- factorial(10000, 1, F), R is F mod 1000003.

factorial(N, F0, F) :- ( N =:= 0 -> F = F0 ; F1 is F0 * N, M is N - 1, factorial(M, F1, F) ).
