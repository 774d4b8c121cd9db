% A project of several modules, two of which import each other, with unit tests.
:- use_module(inventory/src/stock).
:- use_module('inventory/src/orders.pl', [order/2, each_order/1, total/1 as orders_total]).
:- ensure_loaded(inventory/src/facade).
:- ['inventory/test/stock.plt'].

:- multifile stock:price/2.
stock:price(glue, 3).
helper(X) :- format("ordered ~w~n", [X]).

main :-
    add(3 of bolt), add(2 of glue), assertz(stock:item(nut, 9)),
    order(bolt, 2), order(glue, 1),
    catch(order(nut, 10), error(Error, _), (print(Error), nl)),
    each_order(helper), orders_total(Total), writeln(Total),
    forall(stock:item(Name, N), writeln(N of Name)),
    summary(Summary), writeln(Summary), available(nut),
    stock:helper(Own), writeln(Own),
    catch(item(_, _), error(existence_error(procedure, Hidden), _), writeln(Hidden)),
    ( run_tests -> writeln(passed) ; writeln(failed) ).
