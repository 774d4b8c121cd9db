:- module(orders, [order/2, each_order/1, total/1]).
:- use_module(stock).
:- meta_predicate each_order(1).
:- dynamic ordered/1.

order(Name, N) :- take(Name, N), assertz(ordered(N of Name)).
each_order(Goal) :- forall(ordered(Order), call(Goal, Order)).
total(Total) :- findall(Order, ordered(Order), Orders), foldl(helper, Orders, 0, Total).
helper(N of Name, Sum0, Sum) :- price(Name, Price), Sum is Sum0 + N * Price.
