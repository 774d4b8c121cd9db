% Long negative numbers that differ only in a middle limb.
work(R) :- X is -(7 ^ 10000), Step is 1 << 14000, count(20000, Step, X, Y), R is Y mod 1000003.

count(N, Step, X, Y) :- ( N =:= 0 -> Y = X ; X1 is X - Step, M is N - 1, count(M, Step, X1, Y) ).
