:- module(stock, [add/1, take/2, price/2, summary/1, op(200, xfx, of)]).
:- use_module(orders).
:- dynamic item/2.
:- multifile price/2.
:- include(prices).

helper(stock).
add(N of Name) :- ( retract(item(Name, Old)) -> true ; Old = 0 ), New is Old + N,
    assertz(item(Name, New)).
take(Name, N) :- must_be(positive_integer, N), item(Name, Have),
    ( Have >= N -> Change is -N, add(Change of Name) ; domain_error(in_stock, N of Name) ).
summary(Kinds/Total) :- aggregate_all(count, item(_, _), Kinds), total(Total).
