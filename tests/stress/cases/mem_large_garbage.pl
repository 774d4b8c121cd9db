% A built-in that needs most of the memory gets what the last one left as garbage.
%% memory: 64M

test(_) :- list, list, list, solutions, solutions, solutions.

list :- length(List, 2400000), use(List).
solutions :- findall(I, between(1, 1000000, I), List), use(List).

use([_|_]).
