% A Lisp interpreter with closures and association-list environments.
work(Value) :-
    eval([let, n, 3,
          [list, [fib, 13],
                 [map, [lambda, [x], [mul, x, n]], [isort, [quote, [5,3,9,1,7,2,8]]]],
                 [car, [isort, [map, [lambda, [x], [sub, x, n]], [countdown, 30]]]]]],
         [], Value).

defun(fib, [n], [if, [less, n, 2], n, [add, [fib, [sub, n, 1]], [fib, [sub, n, 2]]]]).
defun(countdown, [n], [if, [eq, n, 0], [], [cons, n, [countdown, [sub, n, 1]]]]).
defun(map, [f, l], [if, l, [cons, [f, [car, l]], [map, f, [cdr, l]]], []]).
defun(isort, [l], [if, l, [insert, [car, l], [isort, [cdr, l]]], []]).
defun(insert, [x, l], [cond, [[eq, l, []], [list, x]],
                             [[less, x, [car, l]], [cons, x, l]],
                             [[quote, t], [cons, [car, l], [insert, x, [cdr, l]]]]]).

eval([], _, []) :- !.
eval(N, _, N) :- number(N), !.
eval(Name, Env, Value) :- atom(Name), !,
    (   element(Name-Bound, Env) -> Value = Bound
    ;   defun(Name, Params, Body) -> Value = closure(Params, Body, [])
    ;   Value = primitive(Name)
    ).
eval([quote, X], _, X) :- !.
eval([lambda, Params, Body], Env, closure(Params, Body, Env)) :- !.
eval([let, Name, E, Body], Env, Value) :- !, eval(E, Env, V), eval(Body, [Name-V|Env], Value).
eval([if, Test, Then, Else], Env, Value) :- !,
    eval(Test, Env, T),
    ( T == [] -> eval(Else, Env, Value) ; eval(Then, Env, Value) ).
eval([cond], _, []) :- !.
eval([cond, [Test, Then]|Rest], Env, Value) :- !, eval([if, Test, Then, [cond|Rest]], Env, Value).
eval([F|Args], Env, Value) :-
    eval(F, Env, Function), eval_all(Args, Env, Values), invoke(Function, Values, Value).

eval_all([], _, []).
eval_all([E|Es], Env, [V|Vs]) :- eval(E, Env, V), eval_all(Es, Env, Vs).

invoke(primitive(Name), Args, Value) :- primitive(Name, Args, Value).
invoke(closure(Params, Body, Env0), Args, Value) :-
    bind(Params, Args, Env0, Env), eval(Body, Env, Value).

bind([], [], Env, Env).
bind([P|Ps], [V|Vs], Env0, [P-V|Env]) :- bind(Ps, Vs, Env0, Env).

primitive(car, [[X|_]], X).
primitive(cdr, [[_|Xs]], Xs).
primitive(cons, [X, Xs], [X|Xs]).
primitive(list, Xs, Xs).
primitive(add, [A, B], C) :- C is A + B.
primitive(sub, [A, B], C) :- C is A - B.
primitive(mul, [A, B], C) :- C is A * B.
primitive(less, [A, B], T) :- ( A < B -> T = t ; T = [] ).
primitive(eq, [A, B], T) :- ( A == B -> T = t ; T = [] ).

element(X, [X|_]).
element(X, [_|Xs]) :- element(X, Xs).
