% Erased clauses gather behind a live one.
%% size: 200000
:- dynamic(stack/1).
:- dynamic(queue/1).

test(N) :-
    assertz(queue(first)),
    \+ ( between(1, N, I), asserta(stack(I)), assertz(queue(I)), fail ),
    \+ ( between(1, N, _), asserta(stack(top)), \+ ( once(retract(stack(X))), X == top ) ),
    \+ ( between(1, N, I), \+ ( retract(queue(I)), once(queue(X)), X == first ) ).
