% The 500,000th Fibonacci number by doubling: products of up to 2,700 limbs.
work(R) :- fibonacci(500000, F, _), R is F mod 1000003.

fibonacci(N, F, G) :-
    (   N =:= 0 -> F = 0, G = 1
    ;   Half is N // 2, fibonacci(Half, A, B), C is A * (2 * B - A), D is A * A + B * B,
        ( N mod 2 =:= 0 -> F = C, G = D ; F = D, G is C + D )
    ).
