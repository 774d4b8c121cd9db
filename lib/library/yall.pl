% Lambdas: Parameters>>Body, and Free/Parameters>>Body for variables that calls must share.
:- module(yall, [
    (>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8, (>>)/9, '/'/2, '/'/3, '/'/4, '/'/5,
    '/'/6, '/'/7, '/'/8, '/'/9, is_lambda/1, lambda_calls/2, lambda_calls/3
]).
:- meta_predicate >>(?, 0), >>(?, :, ?), >>(?, :, ?, ?), >>(?, :, ?, ?, ?), >>(?, :, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?), >>(?, :, ?, ?, ?, ?, ?, ?), >>(?, :, ?, ?, ?, ?, ?, ?, ?),
    /(?, 0), /(?, 1, ?), /(?, 2, ?, ?), /(?, 3, ?, ?, ?), /(?, 4, ?, ?, ?, ?),
    /(?, 5, ?, ?, ?, ?, ?), /(?, 6, ?, ?, ?, ?, ?, ?), /(?, 7, ?, ?, ?, ?, ?, ?, ?).

>>(Head, Body) :- lambda(Head, Body, []).
>>(Head, Body, A) :- lambda(Head, Body, [A]).
>>(Head, Body, A, B) :- lambda(Head, Body, [A, B]).
>>(Head, Body, A, B, C) :- lambda(Head, Body, [A, B, C]).
>>(Head, Body, A, B, C, D) :- lambda(Head, Body, [A, B, C, D]).
>>(Head, Body, A, B, C, D, E) :- lambda(Head, Body, [A, B, C, D, E]).
>>(Head, Body, A, B, C, D, E, F) :- lambda(Head, Body, [A, B, C, D, E, F]).
>>(Head, Body, A, B, C, D, E, F, G) :- lambda(Head, Body, [A, B, C, D, E, F, G]).

/(Free, Body) :- lambda(Free/[], Body, []).
/(Free, Body, A) :- lambda(Free/[], Body, [A]).
/(Free, Body, A, B) :- lambda(Free/[], Body, [A, B]).
/(Free, Body, A, B, C) :- lambda(Free/[], Body, [A, B, C]).
/(Free, Body, A, B, C, D) :- lambda(Free/[], Body, [A, B, C, D]).
/(Free, Body, A, B, C, D, E) :- lambda(Free/[], Body, [A, B, C, D, E]).
/(Free, Body, A, B, C, D, E, F) :- lambda(Free/[], Body, [A, B, C, D, E, F]).
/(Free, Body, A, B, C, D, E, F, G) :- lambda(Free/[], Body, [A, B, C, D, E, F, G]).

is_lambda(Term) :-
    subsumes_term(_>>_, Term),
    Term = Head>>Body,
    ( subsumes_term(_/_, Head) -> Head = _/Parameters ; Parameters = Head ),
    is_list(Parameters),
    callable(Body).

lambda(Head, Body, Arguments) :-
    ( nonvar(Head), Head = Free/Formals -> true ; Free = [], Formals = Head ),
    '$copy_lambda'(Free, Formals-Body, Parameters-Goal),
    ( is_list(Parameters) -> true ; must_be(list, Parameters) ),
    bind(Parameters, Arguments, Head>>Body, Extra),
    ( Extra == [] -> call(Goal) ; apply(Goal, Extra) ).

bind([], Extra, _, Extra).
bind([Parameter|Parameters], Arguments, Lambda, Extra) :-
    (   Arguments = [Argument|Others]
    ->  Parameter = Argument,
        bind(Parameters, Others, Lambda, Extra)
    ;   domain_error(lambda_parameters, Lambda)
    ).

lambda_calls(Call, Goal) :-
    must_be(compound, Call),
    Call =.. [Name, Head, Body|Arguments],
    Lambda =.. [Name, Head, Body],
    lambda_calls(Lambda, Arguments, Goal).

lambda_calls(Lambda, Given, Goal) :-
    ( integer(Given) -> length(Arguments, Given) ; Arguments = Given ),
    (   Lambda = Head>>Body
    ->  ( nonvar(Head), Head = _/Parameters -> true ; Parameters = Head )
    ;   Lambda = _/Body,
        Parameters = []
    ),
    must_be(list, Parameters),
    copy_term(Parameters-Body, Fresh-Copy),
    bind(Fresh, Arguments, Lambda, Extra),
    ( Extra == [] -> Goal = Copy ; extend_goal(Copy, Extra, Goal) ).
