% Fibonacci numbers of negative index: differences whose sign alternates.
work(R) :- backward(50000, 1, 0, F), R is -F mod 1000003.

backward(N, A, B, F) :- ( N =:= 0 -> F = B ; C is A - B, M is N - 1, backward(M, B, C, F) ).
