% Tabling.
:- module(tabling, []).
