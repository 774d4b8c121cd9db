% A text adventure, in the Edinburgh style of the textbooks.
:- dynamic i_am_at/1, at/2, holding/1.
:- retractall(at(_, _)), retractall(i_am_at(_)), retractall(alive(_)).
:- initialization(main).

i_am_at(hall).
path(hall, n, cellar) :- holding(lamp).
path(hall, n, _) :- write('It''s too dark.'), nl, fail.
path(cellar, s, hall).
at(lamp, hall).
at(ruby, cellar).

do([take, X]) :- i_am_at(P), retract(at(X, P)), assert(holding(X)), write('OK.'), nl.
do([go, D]) :- i_am_at(H), path(H, D, T), retract(i_am_at(H)), assert(i_am_at(T)), do([look]).
do([look]) :- i_am_at(P), write('You are in the '), write(P), put(46), nl, notice(P).
do([wait, N]) :- integer(N), flag(time, T, T+N), flag(time, U, U), writef("Time: %d\n", [U]).
do([i]) :- listing(holding/1).
notice(P) :- at(X, P), tab(2), print(X), nl, fail.
notice(_).

words(Ws) :- get0(C), words(C, Ws).
words(-1, [quit]) :- !.
words(10, []) :- !.
words(C, [W|Ws]) :- code_type(C, alnum), !, word(C, Cs, D), name(W, Cs), words(D, Ws).
words(_, Ws) :- words(Ws).
word(C, [L|Cs], E) :-
    code_type(C, alnum), !, (code_type(C, upper(L)) -> true ; L = C), get0(D), word(D, Cs, E).
word(C, [], C).

main :- prompt(_, ''), repeat, write('> '), words(Ws), write(Ws), nl,
        ( Ws = [quit] -> !, write(bye), nl, halt
        ; do(Ws) -> fail
        ; write('You can\'t.'), nl, fail ).
