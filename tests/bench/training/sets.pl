% Sets as plain lists, in the textbook style: subsets, unions, and sublists by concatenation.
work(r(Closed, Mirrors)) :-
    subsets([a,b,c,d,e,f], Sets),
    closed(Sets, [a,c,e], Family),
    length(Family, Closed),
    findall(S, mirror([a,b,a,a,b,a,b,b,a,b,a,a,b,a], S), All),
    length(All, Mirrors).

join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).

in(X, [X|_]).
in(X, [_|Xs]) :- in(X, Xs).

subsets([], [[]]).
subsets([X|Xs], Sets) :- subsets(Xs, Without), with(Without, X, With), join(With, Without, Sets).

with([], _, []).
with([Set|Sets], X, [[X|Set]|More]) :- with(Sets, X, More).

either([], Ys, Ys).
either([X|Xs], Ys, Zs) :- in(X, Ys), !, either(Xs, Ys, Zs).
either([X|Xs], Ys, [X|Zs]) :- either(Xs, Ys, Zs).

both([], _, []).
both([X|Xs], Ys, [X|Zs]) :- in(X, Ys), !, both(Xs, Ys, Zs).
both([_|Xs], Ys, Zs) :- both(Xs, Ys, Zs).

closed([], _, []).
closed([Set|Sets], Base, Family) :-
    both(Set, Base, Common), either(Set, Base, All),
    closed(Sets, Base, Rest),
    either([Common, All], Rest, Family).

mirror(List, [X,Y|Zs]) :- join(_, Suffix, List), join([X,Y|Zs], _, Suffix), palindrome([X,Y|Zs]).

palindrome([]).
palindrome([_]).
palindrome([X|Xs]) :- join(Middle, [X], Xs), palindrome(Middle).
