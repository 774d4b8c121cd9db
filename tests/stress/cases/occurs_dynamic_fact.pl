% A fact takes apart a long list of variables.
%% size: 300000
%% occurs_check: yes
:- dynamic(rest/2).

rest([_|Rest], Rest).

test(N) :- length(List, N), walk(List).

walk([]) :- !.
walk(List) :- rest(List, Rest), walk(Rest).
