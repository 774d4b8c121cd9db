% Counts and sums do not keep the solutions.
%% size: 3000000
%% memory: 16M

test(N) :-
    aggregate_all(count, between(1, N, _), N),
    aggregate_all(sum(X), between(1, N, X), Sum), Sum =:= N * (N + 1) // 2.
