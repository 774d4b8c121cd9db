% A blocks-world planner: STRIPS actions, iterative deepening and a loop check.
work(Plan) :-
    sort([on(c, a), on(a, floor), on(d, b), on(b, floor), clear(c), clear(d)], Start),
    Goal = [on(a, b), on(b, c), on(c, d)],
    between(0, 10, Depth), length(Plan, Depth),
    plan(Plan, Start, Goal, [Start]), !.

plan([], State, Goal, _) :- all_hold(Goal, State).
plan([Action|Actions], State, Goal, Visited) :-
    action(Action, Needs, Adds, Deletes),
    all_hold(Needs, State),
    without(State, Deletes, Kept), join(Adds, Kept, Facts), sort(Facts, Next),
    \+ element(Next, Visited),
    plan(Actions, Next, Goal, [Next|Visited]).

action(unstack(B, From),
       [clear(B), on(B, From), differ(From, floor)],
       [on(B, floor), clear(From)],
       [on(B, From)]).
action(stack(B, To),
       [clear(B), on(B, floor), clear(To), differ(B, To)],
       [on(B, To)],
       [on(B, floor), clear(To)]).
action(move(B, From, To),
       [clear(B), on(B, From), differ(From, floor), clear(To), differ(B, To)],
       [on(B, To), clear(From)],
       [on(B, From), clear(To)]).

all_hold([], _).
all_hold([Fact|Facts], State) :- holds(Fact, State), all_hold(Facts, State).

holds(differ(A, B), _) :- !, A \== B.
holds(Fact, State) :- element(Fact, State).

without([], _, []).
without([X|Xs], Drop, Kept) :- element(X, Drop), !, without(Xs, Drop, Kept).
without([X|Xs], Drop, [X|Kept]) :- without(Xs, Drop, Kept).

element(X, [X|_]).
element(X, [_|Xs]) :- element(X, Xs).

join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).
