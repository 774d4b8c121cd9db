% Random changes and calls on one dynamic predicate must agree with a list of its clauses, whatever
% indexes have been made, and while earlier calls are still open.
:- dynamic row/4.

database_agrees(Seed, Steps) :-
    set_random(seed(Seed)),
    retractall(row(_, _, _, _)),
    nb_setval(rows, []),
    forall(between(1, Steps, _), random_step(2)).

random_step(Depth) :-
    random_member(Step, [add, add, add, add, remove, call, call, remove_all, open]),
    random_row(Step, Row),
    ( step(Step, Row, Depth) -> true ; format("~q of ~q went wrong~n", [Step, Row]), fail ).

step(add, Row, _) :-
    flag(rows, Id, Id + 1),
    arg(4, Row, Id),
    nb_getval(rows, Rows),
    (   maybe(0.3)
    ->  asserta(Row), nb_setval(rows, [Row|Rows])
    ;   assertz(Row), append(Rows, [Row], More), nb_setval(rows, More)
    ).
step(remove, Row, _) :-
    matching(Row, Wanted),
    ( retract(Row) -> Wanted = [First|_], Row =@= First, forget([First]) ; Wanted == [] ).
step(remove_all, Row, _) :-
    matching(Row, Wanted),
    length(Wanted, Count),
    ( Count < 6 -> retractall(Row), forget(Wanted) ; true ).
step(call, Row, _) :-
    matching(Row, Wanted),
    findall(Row, Row, Found),
    Found =@= Wanted.
step(open, Row, Depth) :-
    matching(Row, Wanted),
    Lower is Depth - 1,
    findall(Row, ( Row, ( Depth > 0, maybe(0.1) -> assertion(random_step(Lower)) ; true ) ), Found),
    Found =@= Wanted.

matching(Row, Matches) :-
    nb_getval(rows, Rows),
    findall(Row, member(Row, Rows), Matches).

forget(Gone) :-
    nb_getval(rows, Rows),
    findall(Row, ( member(Row, Rows), arg(4, Row, Id), \+ memberchk(row(_, _, _, Id), Gone) ), Kept),
    nb_setval(rows, Kept).

random_row(Step, row(A, B, C, _)) :-
    ( Step == add -> Open = 0.03 ; Open = 0.3 ),
    maplist(random_key(Open, 2), [A, B, C]).

random_key(Open, Depth, Key) :-
    (   maybe(Open)
    ->  true
    ;   ( Depth =:= 0 ; maybe(0.5) )
    ->  random_member(Key, [a, a, a, b, [], 0, 1, 2.5, "s"])
    ;   Lower is Depth - 1,
        random_member(Key-Parts, [f(X)-[X], [X|Y]-[X, Y], [a, a, a, a, X]-[X]]),
        maplist(random_key(Open, Lower), Parts)
    ).
