% Under one choice point, only the oldest value of a global is kept.
%% size: 3000000
%% memory: 16M

test(N) :- b_setval(k, first), ( count(N), b_getval(k, f(1)), fail ; b_getval(k, first) ).

count(0) :- !.
count(N) :- b_setval(k, f(N)), M is N - 1, count(M).
