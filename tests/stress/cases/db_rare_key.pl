% One clause has a key of its own among many that share another.
%% size: 200000
:- dynamic(p/2).

test(N) :-
    \+ ( between(1, N, I), assertz(p(item, I)), fail ),
    assertz(p(count, 0)),
    \+ ( between(1, N, I), \+ ( p(count, 0), p(item, I) ) ).
