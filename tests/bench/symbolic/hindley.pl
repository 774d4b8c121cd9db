% Hindley-Milner type inference, instantiating type schemes with copy_term/2.
work(Types) :-
    findall(T, ( program(E), ( infer(E, [], [], T0) -> T = T0 ; T = ill_typed ) ), Types).

program(E) :- layers(60, call(map, [call(map, [even]), call(wrap, [call(wrap, [1])])]), E).
program(E) :- layers(30, pair(call(twice, [wrap, 1]), nil), E).
program(let(id, fn(x, x), pair(call(id, [1]), call(id, [call(even, [2])])))).
program(fn(id, pair(call(id, [1]), call(id, [nil])))).

layers(0, E, E) :- !.
layers(N, Body, E) :-
    findall(Name-Value, definition(Name, Value), Definitions),
    lets(Definitions, Inner, E), M is N - 1, layers(M, Body, Inner).

lets([], Body, Body).
lets([Name-Value|Ds], Body, let(Name, Value, E)) :- lets(Ds, Body, E).

definition(compose, fn(f, fn(g, fn(x, call(f, [call(g, [x])]))))).
definition(twice, fn(f, call(compose, [f, f]))).
definition(wrap, fn(x, call(cons, [x, nil]))).
definition(fold, rec(go, fn(f, fn(z, fn(l,
    if(call(null, [l]), z, call(f, [call(head, [l]), call(go, [f, z, call(tail, [l])])]))))))).
definition(map, fn(f, call(fold, [call(compose, [cons, f]), nil]))).

primitive(nil, list(_)).
primitive(cons, to(A, to(list(A), list(A)))).
primitive(head, to(list(A), A)).
primitive(tail, to(list(A), list(A))).
primitive(null, to(list(_), bool)).
primitive(even, to(int, bool)).

% Fixed holds the types of enclosing parameters, whose variables are not generalised.
infer(N, _, _, int) :- integer(N), !.
infer(X, Env, _, T) :- atom(X), !,
    (   lookup(Env, X, scheme(Fixed, Generic))
    ->  copy_term(Fixed-Generic, Fixed-T)
    ;   primitive(X, T)
    ).
infer(fn(X, E), Env, Fixed, to(A, B)) :- infer(E, [X-scheme(A, A)|Env], [A|Fixed], B).
infer(rec(X, E), Env, Fixed, T) :-
    infer(fn(X, E), Env, Fixed, to(A, T)), unify_with_occurs_check(A, T).
infer(let(X, V, E), Env, Fixed, T) :-
    infer(V, Env, Fixed, A), infer(E, [X-scheme(Fixed, A)|Env], Fixed, T).
infer(pair(L, R), Env, Fixed, A*B) :- infer(L, Env, Fixed, A), infer(R, Env, Fixed, B).
infer(if(C, Then, Else), Env, Fixed, T) :-
    infer(C, Env, Fixed, Test), Test = bool,
    infer(Then, Env, Fixed, T), infer(Else, Env, Fixed, U), unify_with_occurs_check(T, U).
infer(call(F, Args), Env, Fixed, T) :- infer(F, Env, Fixed, FT), applied(Args, Env, Fixed, FT, T).

applied([], _, _, T, T).
applied([E|Es], Env, Fixed, FT, T) :-
    infer(E, Env, Fixed, A), unify_with_occurs_check(FT, to(A, B)),
    applied(Es, Env, Fixed, B, T).

lookup([Key-Value|Env], X, Found) :- ( Key == X -> Found = Value ; lookup(Env, X, Found) ).
