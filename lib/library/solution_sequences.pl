% Taking some of a goal's solutions, or taking them in another order.
:- module(solution_sequences, [
    limit/2, offset/2, call_nth/2, distinct/1, distinct/2, reduced/1, order_by/2, group_by/4,
    reduced/3, findnsols/4, findnsols/5
]).
:- meta_predicate limit(+, 0), offset(+, 0), call_nth(0, ?), distinct(0), distinct(?, 0),
    reduced(0), reduced(?, 0, +), order_by(+, 0), group_by(?, ?, 0, -),
    findnsols(+, ?, 0, -), findnsols(+, ?, 0, -, ?).

% What a call must remember across backtracking, under a key of its own.
:- dynamic count/2, seen/3, gathered/2.

with_memory(Key, Goal) :-
    flag('$sequence', Key, Key + 1),
    setup_call_cleanup(assertz(count(Key, 0)), Goal, forget(Key)).

forget(Key) :-
    retractall(count(Key, _)),
    retractall(seen(Key, _, _)),
    retractall(gathered(Key, _)).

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

limit(Count, Goal) :- Count == infinite, !,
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
    with_memory(Key, ( Goal, is_new(Key, Witness) )).

is_new(Key, Witness) :-
    '$hash'(Witness, 0, Hash),
    \+ ( seen(Key, Hash, Earlier), Earlier =@= Witness ),
    assertz(seen(Key, Hash, Witness)).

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

findnsols(Count, Template, Goal, List, Tail) :-
    must_be(nonneg, Count),
    copy_term(Template-Goal, Item-Copy),
    ( Count =:= 0 -> List = Tail ; with_memory(Key, chunk(Key, Count, Item, Copy, List, Tail)) ).

chunk(Key, Count, Item, Goal, List, Tail) :-
    (   '$level'(Before),
        counted(Key, Goal, Nth),
        '$level'(After),
        assertz(gathered(Key, Item)),
        ( Before == After -> ! ; Nth mod Count =:= 0 )
    ;   true
    ),
    findall(X, retract(gathered(Key, X)), List, Tail).
