% A STRIPS planner: grounds the action schemas of three domains, then searches
% best first, guided by the additive cost of the goals when deletions are ignored.

:- use_module(library(lists)).
:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(ordsets)).
:- use_module(library(pairs)).
:- use_module(library(yall)).

% schema(Domain, Action, StaticConditions, Preconditions, Additions, Deletions)
schema(blocks, pick_up(B), [block(B)],
       [clear(B), on_table(B), hand_empty], [holding(B)], [clear(B), on_table(B), hand_empty]).
schema(blocks, put_down(B), [block(B)],
       [holding(B)], [clear(B), on_table(B), hand_empty], [holding(B)]).
schema(blocks, stack(A, B), [block(A), block(B), A \== B],
       [holding(A), clear(B)], [on(A, B), clear(A), hand_empty], [holding(A), clear(B)]).
schema(blocks, unstack(A, B), [block(A), block(B), A \== B],
       [on(A, B), clear(A), hand_empty], [holding(A), clear(B)], [on(A, B), clear(A), hand_empty]).
schema(gripper, move(From, To), [room(From), room(To), From \== To],
       [robot(From)], [robot(To)], [robot(From)]).
schema(gripper, grab(B, R, H), [ball(B), room(R), hand(H)],
       [at(B, R), robot(R), free(H)], [carries(H, B)], [at(B, R), free(H)]).
schema(gripper, drop(B, R, H), [ball(B), room(R), hand(H)],
       [carries(H, B), robot(R)], [at(B, R), free(H)], [carries(H, B)]).
schema(freight, load(P, V, L), [parcel(P), serves(V, L)],
       [at(P, L), at(V, L)], [in(P, V)], [at(P, L)]).
schema(freight, unload(P, V, L), [parcel(P), serves(V, L)],
       [in(P, V), at(V, L)], [at(P, L)], [in(P, V)]).
schema(freight, travel(V, From, To), [serves(V, From), serves(V, To), From \== To],
       [at(V, From)], [at(V, To)], [at(V, From)]).

% task(Name, Domain, StaticFacts, InitialState, Goals)
task(Name, blocks, Static, [hand_empty|Initial], Goals) :-
    member(Name-From-To,
           [ sussman-[[c, a], [b]]-[[a, b, c]],
             reverse_tower-[[a, b, c, d, e, f]]-[[f, e, d, c, b, a]],
             merge_towers-[[a, c, e], [b, d, f]]-[[a, b, c, d, e, f]],
             three_towers-[[a, d, g], [h, e, b], [c, f]]-[[a, b, c, d], [e, f, g, h]],
             split_tower-[[d, a, g, c, f, b, e]]-[[a, b, c], [d, e, f, g]] ]),
    append(From, Blocks),
    maplist([B, block(B)]>>true, Blocks, Static),
    phrase(towers(From), Initial),
    phrase(towers(To), Final),
    include([Fact]>>functor(Fact, on, 2), Final, Goals).
task(balls(N), gripper, [room(hall), room(yard), hand(left), hand(right)|Balls],
     [robot(hall), free(left), free(right)|Initial], Goals) :-
    member(N, [4, 9, 14]),
    findall(ball(B), ( between(1, N, I), atom_concat(ball, I, B) ), Balls),
    findall(at(B, hall), member(ball(B), Balls), Initial),
    findall(at(B, yard), member(ball(B), Balls), Goals).
task(parcels(N), freight, Static, Initial, Goals) :-
    member(N, [3, 6, 9, 11]),
    Routes = [van-[mill, north_port, shop], lorry-[farm, south_port], ship-[north_port, south_port]],
    Places = [mill, farm, shop, south_port, north_port],
    findall(serves(V, L), ( member(V-Ls, Routes), member(L, Ls) ), Served),
    findall(parcel(p(I)), between(1, N, I), Parcels),
    append(Served, Parcels, Static),
    findall(at(V, L), member(V-[L|_], Routes), Vehicles),
    findall(at(p(I), L), ( between(1, N, I), K is I mod 5, nth0(K, Places, L) ), Origins),
    findall(at(p(I), L), ( between(1, N, I), K is (2 * I + 1) mod 5, nth0(K, Places, L) ), Goals),
    append(Vehicles, Origins, Initial).

towers([]) --> [].
towers([[Top|Below]|Towers]) --> [clear(Top)], tower(Below, Top), towers(Towers).

tower([], Block) --> [on_table(Block)].
tower([Next|Below], Block) --> [on(Block, Next)], tower(Below, Next).

ground_actions(Domain, Static, Actions) :-
    findall(action(Name, Pre, Add, Del),
            ( schema(Domain, Name, Conditions, Pre0, Add0, Del0),
              maplist(holds(Static), Conditions),
              maplist(list_to_ord_set, [Pre0, Add0, Del0], [Pre, Add, Del]) ),
            Actions).

holds(_, A \== B) :- !, A \== B.
holds(Static, Fact) :- member(Fact, Static).

progress(action(_, Pre, Add, Del), State, Next) :-
    ord_subset(Pre, State),
    ord_subtract(State, Del, Kept),
    ord_union(Kept, Add, Next).

estimate(Actions, Goals, State, Estimate) :-
    findall(Fact-0, member(Fact, State), Pairs),
    list_to_assoc(Pairs, Costs0),
    relax(Actions, Goals, Costs0, Costs),
    total_cost(Goals, Costs, Estimate).

relax(_, Goals, Costs, Costs) :- total_cost(Goals, Costs, _), !.
relax(Actions, Goals, Costs0, Costs) :-
    partition(enabled(Costs0), Actions, Enabled, Waiting),
    Enabled \== [],
    foldl(achieve, Enabled, Costs0, Costs1),
    relax(Waiting, Goals, Costs1, Costs).

enabled(Costs, action(_, Pre, _, _)) :- forall(member(Fact, Pre), get_assoc(Fact, Costs, _)).

achieve(action(_, Pre, Add, _), Costs0, Costs) :-
    total_cost(Pre, Costs0, Before),
    Cost is Before + 1,
    foldl(lower(Cost), Add, Costs0, Costs).

lower(Cost, Fact, Costs, Costs) :- get_assoc(Fact, Costs, Old), Old =< Cost, !.
lower(Cost, Fact, Costs0, Costs) :- put_assoc(Fact, Costs0, Cost, Costs).

total_cost(Facts, Costs, Total) :-
    maplist(cost_of(Costs), Facts, Each),
    sum_list(Each, Total).

cost_of(Costs, Fact, Cost) :- get_assoc(Fact, Costs, Cost).

plan(Actions, Initial, Goals, Plan) :-
    list_to_assoc([0-0-node(Initial, 0, [])], Open),
    list_to_assoc([Initial-0], Seen),
    nb_setval(generated, 0),
    search(Open, Seen, Actions, Goals, Reversed),
    reverse(Reversed, Plan).

search(Open0, Seen0, Actions, Goals, Plan) :-
    del_min_assoc(Open0, _, node(State, Depth, Path), Open1),
    (   ord_subset(Goals, State)
    ->  Plan = Path
    ;   Deeper is Depth + 1,
        findall(node(Next, Deeper, [Name|Path]),
                ( member(Action, Actions), progress(Action, State, Next), arg(1, Action, Name) ),
                Children),
        foldl(enqueue(Actions, Goals), Children, Open1-Seen0, Open-Seen),
        search(Open, Seen, Actions, Goals, Plan)
    ).

enqueue(Actions, Goals, Node, Open0-Seen0, Open-Seen) :-
    Node = node(State, Depth, _),
    \+ ( get_assoc(State, Seen0, Earlier), Earlier =< Depth ),
    estimate(Actions, Goals, State, Estimate), !,
    nb_getval(generated, Count0),
    Count is Count0 + 1,
    nb_setval(generated, Count),
    Priority is Depth + 2 * Estimate,
    put_assoc(Priority-Count, Open0, Node, Open),
    put_assoc(State, Seen0, Depth, Seen).
enqueue(_, _, _, Frontier, Frontier).

validate(Plan, Actions, Initial, Goals) :-
    foldl(execute(Actions), Plan, Initial, Final),
    ord_subtract(Goals, Final, Missing),
    ( Missing == [] -> true ; throw(goals_not_met(Missing)) ).

execute(Actions, Name, State, Next) :-
    Action = action(Name, _, _, _),
    memberchk(Action, Actions),
    ( progress(Action, State, Next) -> true ; throw(not_applicable(Name)) ).

action_counts(Plan, Counts) :-
    map_list_to_pairs([Step, Kind]>>functor(Step, Kind, _), Plan, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist([K-Steps, K=N]>>length(Steps, N), Groups, Counts).

solve(Name, Domain, Static, Initial0, Goals0) :-
    sort(Initial0, Initial),
    sort(Goals0, Goals),
    ground_actions(Domain, Static, Actions),
    plan(Actions, Initial, Goals, Plan),
    validate(Plan, Actions, Initial, Goals),
    length(Plan, Length),
    nb_getval(generated, Generated),
    action_counts(Plan, Counts),
    format("~w: ~d steps, ~d states, ~w~n", [Name, Length, Generated, Counts]).

main :-
    forall(task(Name, Domain, Static, Initial, Goals), solve(Name, Domain, Static, Initial, Goals)).
