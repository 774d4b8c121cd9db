% Work that backtracking repeats with no call, for the tests of limits.

% Both have far too many paths to finish.
branches(X) :-
    ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ),
    ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ),
    ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ),
    ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ),
    ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ),
    ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ),
    ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ),
    ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ),
    ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ),
    ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ), ( X = X ; X = X ),
    X == b.

returns(0) :- !.
returns(N) :- M is N - 1, returns(M), ( X = 1 ; X = 2 ).

% Each goes to a depth, and returns from there so many times.
adds(0, Times, 0) :- !, between(1, Times, _).
adds(N, Times, Sum) :- M is N - 1, adds(M, Times, Less), Sum is Less + 1.

catches(0, Times, 0) :- !, between(1, Times, _).
catches(N, Times, X) :- M is N - 1, catch(catches(M, Times, X), never, true).

cleans(0, Times, 0) :- !, between(1, Times, _).
cleans(N, Times, X) :- M is N - 1, call_cleanup(cleans(M, Times, X), true).

% Each turn makes three calls.
shallow(0) :- !.
shallow(N) :- less(N, M), shallow(M).

less(N, M) :- same(N, Same), M is Same - 1.

same(X, X).
