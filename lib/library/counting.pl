% What a clause runs in place of between/3, once it has checked the arguments.
:- module(counting, ['$count'/3]).

'$count'(Low, High, Value) :-
    (   Low < High
    ->  ( Value = Low ; Next is Low + 1, '$count'(Next, High, Value) )
    ;   Low == High,
        Value = Low
    ).
