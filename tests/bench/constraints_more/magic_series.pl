% The series of 20 numbers in which the nth says how often n occurs, by reification.
:- use_module(library(clpfd)).

work(Series) :-
    length(Series, 20), Series ins 0..19,
    foldl(occurs(Series), Series, 0, _), sum(Series, #=, 20),
    once(labeling([ff], Series)).

occurs(Series, Count, N, Next) :- maplist(is_it(N), Series, Bits), sum(Bits, #=, Count), Next #= N + 1.

is_it(N, X, Bit) :- Bit #<==> X #= N.
