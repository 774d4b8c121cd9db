% The shortest schedule of 7 tasks that share 4 workers, by cumulative/2.
:- use_module(library(clpfd)).

work(End-Starts) :-
    maplist(task(End), [4-2, 3-3, 5-1, 2-2, 3-2, 2-4, 4-1], Starts, Tasks),
    Starts ins 0..16, End in 0..20, cumulative(Tasks, [limit(4)]),
    append(Starts, [End], Choices), once(labeling([min(End)], Choices)).

task(End, Time-Workers, Start, task(Start, Time, Finish, Workers, _)) :- End #>= Finish.
