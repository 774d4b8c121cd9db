% Arithmetic recursion: Collatz steps, totients, powers, binomials and ways to make change.
work(r(Steps, Coprime, Power, Choices, Ways)) :-
    total_steps(1, 100, 0, Steps),
    totient(840, 840, 0, Coprime),
    power(7, 1000003, 10007, Power),
    binomial(13, 6, Choices),
    change(60, [25,10,5,2], Ways).

total_steps(I, N, Total, Total) :- I > N, !.
total_steps(I, N, Total0, Total) :-
    collatz(I, 0, Steps), Total1 is Total0 + Steps, J is I + 1,
    total_steps(J, N, Total1, Total).

collatz(1, Steps, Steps) :- !.
collatz(N, Steps0, Steps) :-
    ( N mod 2 =:= 0 -> M is N // 2 ; M is 3 * N + 1 ),
    Steps1 is Steps0 + 1,
    collatz(M, Steps1, Steps).

totient(0, _, Count, Count) :- !.
totient(I, N, Count0, Count) :-
    divisor(N, I, D),
    ( D =:= 1 -> Count1 is Count0 + 1 ; Count1 = Count0 ),
    J is I - 1,
    totient(J, N, Count1, Count).

divisor(A, 0, A).
divisor(A, B, D) :- B > 0, C is A mod B, divisor(B, C, D).

power(_, 0, _, 1) :- !.
power(B, E, M, P) :- E mod 2 =:= 0, !, H is E // 2, power(B, H, M, Q), P is Q * Q mod M.
power(B, E, M, P) :- F is E - 1, power(B, F, M, Q), P is B * Q mod M.

binomial(_, 0, 1) :- !.
binomial(N, N, 1) :- !.
binomial(N, K, C) :-
    M is N - 1, J is K - 1,
    binomial(M, J, A), binomial(M, K, B),
    C is A + B.

change(0, _, 1) :- !.
change(_, [], 0).
change(Amount, [Coin|Coins], Ways) :- Coin > Amount, change(Amount, Coins, Ways).
change(Amount, [Coin|Coins], Ways) :-
    Coin =< Amount, Left is Amount - Coin,
    change(Left, [Coin|Coins], With), change(Amount, Coins, Without),
    Ways is With + Without.
