% Looking for a variable in a shared term.
%% size: 10000

test(N) :-
    dag(N, X, Term),
    free_of_var(Y, Term),
    contains_var(X, Term),
    sub_var(Y, Term-Y).
