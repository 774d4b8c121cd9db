% Taking some of a goal's solutions, or taking them in another order.
:- module(solution_sequences, [
    limit/2, offset/2, call_nth/2, distinct/1, distinct/2, reduced/1, order_by/2, group_by/4,
    reduced/3, findnsols/4, findnsols/5
]).
:- meta_predicate limit(+, 0), offset(+, 0), call_nth(0, ?), distinct(0), distinct(?, 0),
    reduced(0), reduced(?, 0, +), order_by(+, 0), group_by(?, ?, 0, -),
    findnsols(+, ?, 0, -), findnsols(+, ?, 0, -, ?).

% What a call must remember across backtracking, under a key of its own.
:- dynamic count/2, seen/3, gathered/3.

with_memory(Key, Goal) :-
    flag('$sequence', Key, Key + 1),
    setup_call_cleanup(assertz(count(Key, 0)), Goal, forget(Key)).

forget(Key) :-
    retractall(count(Key, _)),
    retractall(seen(Key, _, _)),
    retractall(gathered(Key, _, _)).

counted(Key, Goal, Nth) :-
    call(Goal),
    once(retract(count(Key, Before))),
    Count is Before + 1,
    assertz(count(Key, Count)),
    Nth = Count.

call_nth(Goal, Nth) :-
    (   var(Nth)
    ->  with_memory(Key, counted(Key, Goal, Nth))
    ;   must_be(integer, Nth),
        Nth < 1
    ->  domain_error(not_less_than_one, Nth)
    ;   once(with_memory(Key, counted(Key, Goal, Nth)))
    ).

limit(Count, Goal) :- ( Count == infinite ; Count == inf ), !,
    call(Goal).
limit(Count, Goal) :-
    must_be(integer, Count),
    Count > 0,
    call_nth(Goal, Nth),
    ( Nth =:= Count -> ! ; true ).

offset(Count, Goal) :-
    must_be(nonneg, Count),
    call_nth(Goal, Nth),
    Nth > Count.

distinct(Goal) :- distinct(Goal, Goal).
reduced(Goal) :- distinct(Goal, Goal).
reduced(Witness, Goal, Options) :- must_be(list, Options), distinct(Witness, Goal).

distinct(Witness, Goal) :-
    with_memory(Key, new_solution(Key, Witness, Goal)).

% Neither a clause nor =@= sees attributes, so a witness's constraints are compared as goals.
new_solution(Key, Witness, Goal) :-
    call(Goal),
    (   ( ground(Witness) ; '$term_attributes'(Witness, []) )
    ->  Answer = Witness
    ;   copy_term(Witness, Copy, Goals),
        ( Goals == [] -> Answer = Copy ; Answer = '$constrained'(Copy, Goals) )
    ),
    '$hash'(Answer, 0, Hash),
    \+ ( seen(Key, Hash, Earlier), Earlier =@= Answer ),
    assertz(seen(Key, Hash, Answer)).

order_by(Specs, Goal) :-
    must_be(list, Specs),
    term_variables(Goal, Variables),
    maplist(ordering, Specs, Keys, Orders),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    sorted_by(Orders, 2, Rows, Sorted),
    member(Row, Sorted).

ordering(Spec, Key, Order) :-
    must_be(nonvar, Spec),
    (   Spec = asc(Key) -> Order = (@=<)
    ;   Spec = desc(Key) -> Order = (@>=)
    ;   domain_error(order_specifier, Spec)
    ).

sorted_by([], _, Rows, Rows).
sorted_by([Order|Orders], Column, Rows, Sorted) :-
    Next is Column + 1,
    sorted_by(Orders, Next, Rows, ByLater),
    sort(Column, Order, ByLater, Sorted).

group_by(By, Template, Goal, Bag) :-
    term_variables(By, Keys),
    term_variables(Keys-Goal, All),
    append(Keys, Others, All),
    bagof(Template, Others^Goal, Bag).

findnsols(Count, Template, Goal, List) :- findnsols(Count, Template, Goal, List, []).

% The caller may change a count(N) by nb_setarg/3, for the chunks to come.
findnsols(Count, Template, Goal, List, Tail) :-
    ( nonvar(Count), Count = count(First) -> Size = Count ; First = Count, Size = count(Count) ),
    must_be(nonneg, First),
    copy_term(Template-Goal, Item-Copy),
    ( First =:= 0 -> List = Tail ; with_memory(Key, chunk(Key, Size, Item, Copy, List, Tail)) ).

chunk(Key, Size, Item, Goal, List, Tail) :-
    Taken = taken(0),
    (   '$level'(Before),
        call(Goal),
        '$level'(After),
        ( '$term_attributes'(Item, []) -> Reviver = true ; '$reviver'(Item, Reviver) ),
        assertz(gathered(Key, Item, Reviver)),
        ( Before == After -> ! ; fills(Taken, Size) )
    ;   true
    ),
    findall(X, take_gathered(Key, X), List, Tail).

% Counts a solution, and succeeds if that completes a chunk.
fills(Taken, count(Size)) :-
    Taken = taken(Before),
    Count is Before + 1,
    ( Count >= Size -> nb_setarg(1, Taken, 0) ; nb_setarg(1, Taken, Count), fail ).

% A clause keeps no attributes, so Reviver puts them back.
take_gathered(Key, Item) :-
    retract(gathered(Key, Item, Reviver)),
    ( Reviver == true -> true ; call(Reviver) ).
