% A database that has filled the memory can be emptied.
%% memory: 32M
:- dynamic(p/1).

test(_) :-
    fill, call((retractall(p(_)))), still_works,
    fill, ( retract(p(_)), fail ; true ), still_works.

fill :- outcome(( between(1, 100000000, I), assertz(p(I)), fail ), error(resource_error(_))).
