% The keys differ only far down a list, or in a late argument.
%% size: 100000
:- dynamic(path/1).

test(N) :-
    \+ ( between(1, N, I), assertz(path([a,b,c,d,e,f,I])), wide(I, Row), assertz(Row), fail ),
    \+ ( between(1, N, I), wide(I, Row), \+ ( path([a,b,c,d,e,f,I]), call(Row) ) ).

wide(I, row(a,a,a,a,a,a,a,a,a,a,a,a,a,a,a,a,a,a,a,I)).
