% A shop with four mistakes, which docs/debugging.md finds.
price(apple, 3).
price(pear, 4).

bill([], 0).
bill([Item-Count|Items], Total) :-
    price(Item, Price),
    Total is Rest + Price * Count,
    bill(Items, Rest).

affordable(Item, Budget) :-
    price(Item, Price),
    !,
    Price =< Budget,
    Item \== apple.

discount(Count, 10) :- Count >= 10.
discount(_, 0).

part(core, apple).
part(pip, core).
inside(X, Z) :- inside(X, Y), part(Y, Z).
inside(X, Y) :- part(X, Y).
