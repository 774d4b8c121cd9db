% A vanilla meta-interpreter over clause/2, running queens and a search of asserted facts.
:- dynamic(queens/3).
:- dynamic(safe/3).
:- dynamic(take/3).
:- dynamic(parent/2).
:- dynamic(ancestor/2).

work(Boards-Count) :-
    findall(Qs, solve(queens([1,2,3,4,5,6], [], Qs)), Boards),
    (   between(2, 127, Child), Parent is Child // 2, assertz(parent(Parent, Child)), fail
    ;   true
    ),
    findall(A-D, solve((ancestor(A, D), \+ parent(A, D))), Pairs),
    sort(Pairs, Distinct), length(Distinct, Count),
    retractall(parent(_, _)).

solve(true) :- !.
solve((A, B)) :- !, solve(A), solve(B).
solve(\+ A) :- !, \+ solve(A).
solve(Goal) :- system_goal(Goal), !, call(Goal).
solve(Goal) :- clause(Goal, Body), solve(Body).

system_goal(_ is _).
system_goal(_ =\= _).

queens([], Qs, Qs).
queens(Free, Placed, Qs) :- take(Q, Free, Rest), safe(Placed, Q, 1), queens(Rest, [Q|Placed], Qs).

safe([], _, _).
safe([P|Ps], Q, Distance) :- abs(P - Q) =\= Distance, Next is Distance + 1, safe(Ps, Q, Next).

take(X, [X|Xs], Xs).
take(X, [Y|Ys], [Y|Zs]) :- take(X, Ys, Zs).

ancestor(A, D) :- parent(A, D).
ancestor(A, D) :- parent(A, C), ancestor(C, D).
