% The first placing of 70 queens. Their domains are too wide for one word.
:- use_module(library(clpfd)).

work(Rows) :- length(Rows, 70), Rows ins 1..70, safe(Rows), once(labeling([ff], Rows)).

safe([]).
safe([Row|Rows]) :- foldl(spares(Row), Rows, 1, _), safe(Rows).

spares(Row, Other, Gap, Wider) :- Row #\= Other, abs(Row - Other) #\= Gap, Wider #= Gap + 1.
