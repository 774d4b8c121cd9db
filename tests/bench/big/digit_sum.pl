% The sum of the digits of 2^20000: division by one limb.
work(S) :- N is 2 ^ 20000, digits(N, 0, S).

digits(N, S0, S) :- ( N =:= 0 -> S = S0 ; S1 is S0 + N mod 10, M is N // 10, digits(M, S1, S) ).
