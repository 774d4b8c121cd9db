% Depth-first search with a path: every way to ferry sheep and wolves over a river.
work(Count) :-
    findall(Path, route(bank(4, 4, near), [bank(4, 4, near)], 11, Path), Paths),
    length(Paths, Count).

route(bank(0, 0, far), _, _, []).
route(State, Seen, Limit, [Load|Loads]) :-
    Limit > 0,
    cross(State, Load, Next),
    safe(Next),
    unseen(Seen, Next),
    Left is Limit - 1,
    route(Next, [Next|Seen], Left, Loads).

cross(bank(S0, W0, near), boat(S, W), bank(S1, W1, far)) :-
    load(S, W), S =< S0, W =< W0, S1 is S0 - S, W1 is W0 - W.
cross(bank(S0, W0, far), boat(S, W), bank(S1, W1, near)) :-
    load(S, W), S1 is S0 + S, W1 is W0 + W, S1 =< 4, W1 =< 4.

load(1, 0).  load(2, 0).  load(3, 0).  load(0, 1).
load(0, 2).  load(0, 3).  load(1, 1).  load(2, 1).

safe(bank(S, W, _)) :- calm(S, W), FarS is 4 - S, FarW is 4 - W, calm(FarS, FarW).

calm(0, _) :- !.
calm(Sheep, Wolves) :- Sheep >= Wolves.

unseen([], _).
unseen([Old|Seen], State) :- Old \= State, unseen(Seen, State).
