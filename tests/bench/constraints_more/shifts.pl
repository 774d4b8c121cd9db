% The first roster of 6 nurses for 10 days, by global_cardinality/2 and automaton/3.
:- use_module(library(clpfd)).

% 0 is a day off, 1 a day shift and 2 a night.
work(Nurses) :-
    length(Nurses, 6), maplist(nurse, Nurses),
    transpose(Nurses, Days), maplist(day, Days), append(Days, Shifts),
    once(label(Shifts)).

day(Shifts) :- global_cardinality(Shifts, [0-2, 1-3, 2-1]).

nurse(Shifts) :-
    length(Shifts, 10), Off in 3..4, Nights in 1..2,
    global_cardinality(Shifts, [0-Off, 1-_, 2-Nights]),
    automaton(Shifts, [source(rested), sink(rested), sink(worked), sink(tired)],
              [arc(rested, 0, rested), arc(rested, 1, worked), arc(rested, 2, tired),
               arc(worked, 0, rested), arc(worked, 1, worked), arc(worked, 2, tired),
               arc(tired, 0, rested)]).
