% Type inference for a small functional language.
% A type equation is solved by unification, and the occurs check rejects `fn(x, x @ x)`.
:- op(200, yfx, @).

type(_, N, int) :- integer(N), !.
type(_, B, bool) :- memberchk(B, [true, false]), !.
type(Scope, X, T) :- atom(X), !, memberchk(X:Scheme, Scope), instance(Scheme, T).
type(Scope, fn(X, Body), A -> B) :- type([X:mono(A)|Scope], Body, B).
type(Scope, F @ X, B) :-
    type(Scope, F, Function),
    type(Scope, X, A),
    unify_with_occurs_check(Function, A -> B).
type(Scope, (X, Y), A * B) :- type(Scope, X, A), type(Scope, Y, B).
type(Scope, X + Y, int) :- type(Scope, X, int), type(Scope, Y, int).
type(Scope, if(Test, X, Y), A) :-
    type(Scope, Test, bool),
    maplist(type(Scope), [X, Y], [A, B]),
    unify_with_occurs_check(A, B).
type(Scope, let(X, Value, Body), B) :-
    type(Scope, Value, A),
    type([X:poly(Scope, A)|Scope], Body, B).

% Each use of a `let` gets fresh variables, but for those that its scope holds.
instance(mono(T), T).
instance(poly(Scope, General), T) :- copy_term(Scope-General, Scope-T).

example(fn(x, x)).
example(fn(f, fn(g, fn(x, f @ (g @ x))))).
example(fn(x, fn(y, fn(z, x @ z @ (y @ z))))).
example(fn(n, if(n, 1, 2 + 3))).
example(let(id, fn(x, x), (id @ 1, id @ true))).
example(fn(id, (id @ 1, id @ true))).
example(fn(x, x @ x)).

main :-
    forall(example(Term),
           (   type([], Term, Type)
           ->  numbervars(Type, 0, _),
               format("~p : ~p~n", [Term, Type])
           ;   format("~p has no type~n", [Term])
           )).
