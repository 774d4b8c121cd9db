% The greatest common divisor of two numbers of 300,000 bits.
work(G) :- G is gcd(3 ^ 189000 + 1, 7 ^ 106800 + 1).
