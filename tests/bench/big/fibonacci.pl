% The 50,000th Fibonacci number: additions of up to 540 limbs.
work(R) :- fibonacci(50000, 0, 1, F), R is F mod 1000003.

fibonacci(N, A, B, F) :- ( N =:= 0 -> F = A ; C is A + B, M is N - 1, fibonacci(M, B, C, F) ).
