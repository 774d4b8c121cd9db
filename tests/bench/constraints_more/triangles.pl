% The right triangles with whole sides up to 120, whose perimeter is no multiple of 7.
:- use_module(library(clpfd)).

work(All) :- findall(Sides, triangle(Sides), All).

triangle([A, B, C]) :-
    [A, B, C] ins 1..120, A #< B, A * A + B * B #= C ^ 2, (A + B + C) mod 7 #\= 0,
    label([A, B, C]).
