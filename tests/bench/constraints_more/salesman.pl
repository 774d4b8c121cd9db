% The shortest round trip through 9 towns, by circuit/1 and element/3.
:- use_module(library(clpfd)).

work(Length-Next) :-
    numlist(1, 9, Towns), maplist(leg(Towns), Towns, Next, Legs),
    circuit(Next), sum(Legs, #=, Length),
    once(labeling([ff, min(Length)], Next)).

leg(Towns, From, To, Leg) :- maplist(distance(From), Towns, Row), element(To, Row, Leg).

distance(A, B, D) :- D is abs(A * A * 7 mod 53 - B * B * 7 mod 53) + abs(A * 29 mod 47 - B * 29 mod 47).
