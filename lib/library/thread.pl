% What programs written for threads can do with only one: their goals run in turn, and a mutex is
% always free.
:- module(thread, [
    concurrent_maplist/2, concurrent_maplist/3, concurrent_maplist/4, concurrent/3,
    concurrent_forall/2, concurrent_forall/3, concurrent_and/2, concurrent_and/3, first_solution/3,
    with_mutex/2, mutex_create/1, mutex_create/2, mutex_destroy/1, mutex_lock/1, mutex_trylock/1,
    mutex_unlock/1, thread_self/1
]).
:- meta_predicate concurrent_maplist(1, ?), concurrent_maplist(2, ?, ?),
    concurrent_maplist(3, ?, ?, ?), concurrent(+, :, +), concurrent_forall(0, 0),
    concurrent_forall(0, 0, +), concurrent_and(0, 0), concurrent_and(0, 0, +),
    first_solution(?, :, +), with_mutex(+, 0).

concurrent_maplist(Goal, As) :- maplist(first(Goal), As).
concurrent_maplist(Goal, As, Bs) :- maplist(first(Goal), As, Bs).
concurrent_maplist(Goal, As, Bs, Cs) :- maplist(first(Goal), As, Bs, Cs).

first(Goal, A) :- call(Goal, A), !.
first(Goal, A, B) :- call(Goal, A, B), !.
first(Goal, A, B, C) :- call(Goal, A, B, C), !.

concurrent(Count, Qualified, Options) :-
    must_be(positive_integer, Count),
    must_be(list, Options),
    goals(Qualified, Goals),
    maplist(once, Goals).

goals(Qualified, Goals) :-
    strip_module(Qualified, Module, Plain),
    must_be(list, Plain),
    maplist(qualified(Module), Plain, Goals).

qualified(Module, Goal, Module:Goal).

concurrent_forall(Condition, Action) :- forall(Condition, Action).
concurrent_forall(Condition, Action, Options) :- must_be(list, Options), forall(Condition, Action).
concurrent_and(Generator, Test) :- call(Generator), call(Test).
concurrent_and(Generator, Test, Options) :- must_be(list, Options), concurrent_and(Generator, Test).

first_solution(Template, Qualified, Options) :-
    goals(Qualified, Goals),
    member(Goal, Goals),
    (   catch(findall(Template, once(Goal), Found), error(Formal, Context),
              ( \+ option(on_error(continue), Options), throw(error(Formal, Context)) ))
    ->  ( Found == [] -> \+ option(on_fail(continue), Options) ; true )
    ),
    !,
    Found = [Template].

with_mutex(Mutex, Goal) :- mutex_lock(Mutex), once(Goal).
mutex_create(Mutex) :- ( var(Mutex) -> gensym('$mutex', Mutex) ; must_be(atom, Mutex) ).
mutex_create(Mutex, Options) :- option(alias(Mutex), Options, _), mutex_create(Mutex).
mutex_destroy(Mutex) :- must_be(atom, Mutex).
mutex_lock(Mutex) :- must_be(atom, Mutex).
mutex_trylock(Mutex) :- must_be(atom, Mutex).
mutex_unlock(Mutex) :- must_be(atom, Mutex).

thread_self(main).
