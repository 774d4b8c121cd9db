% A search of a cyclic list raises an error, and one of a long list does not.
%% size: 300000

refused(Goal) :- outcome(Goal, error(type_error(list, _))).

test(N) :-
    cyclic_ints(N, Ring),
    refused(memberchk(0, Ring)),
    refused(subtract([0], Ring, _)),
    refused(nth1(_, Ring, 0)),
    ints(N, List),
    memberchk(N, List),
    \+ memberchk(0, List),
    nth1(Index, List, N), Index == N,
    each(between(1, N, _), memberchk(5, List)).
