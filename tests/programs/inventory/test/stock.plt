:- use_module(library(plunit)).
:- begin_tests(stock, [setup(add(5 of saw)), cleanup(retractall(stock:item(saw, _)))]).
:- use_module('../src/stock').

left(N) :- stock:item(saw, N).
test(take, N == 3) :- take(saw, 2), left(N).
test(too_many, error(domain_error(in_stock, _))) :- take(saw, 99).
test(unknown, [fail]) :- take(axe, 1).
test(prices, all(P == [2, 1, 3])) :- price(_, P).
test(positive, [forall(price(_, P)), true(P > 0)]) :- assertion(integer(P)).
test('has a choice', [nondet]) :- member(_, [a, b]).
test(skipped, [condition(fail)]) :- throw(unreachable).
:- end_tests(stock).
