:- module(facade, []).
:- reexport(stock, [take/2]).
:- export(available/1).
available(Name) :- stock:item(Name, N), N > 0.
