% Predicates that were only asked for, or are abolished, are freed with their names.
%% size: 200000
%% memory: 16M

test(N) :- \+ ( between(1, N, I), number_codes(I, Codes), atom_codes(Name, [0'p|Codes]), \+ use(Name) ).

use(Name) :-
    catch(( Name, fail ), error(existence_error(procedure, Name/0), _), true),
    \+ clause(Name, _),
    assertz(Name), call(Name), abolish(Name/0).
