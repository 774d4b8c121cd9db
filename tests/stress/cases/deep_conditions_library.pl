% Conditions inside conditions, called.
%% size: 100000

conditions(0, _, Goal, Goal) :- !.
conditions(N, Arrow, If, Goal) :-
    M is N - 1,
    Branch =.. [Arrow, If, true],
    conditions(M, Arrow, ( Branch ; fail ), Goal).

test(N) :-
    each(one_of(Arrow, [(->), (*->)]), ( conditions(N, Arrow, X = 1, Goal), Goal, X == 1 )).
