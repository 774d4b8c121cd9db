% An imperative program, run by an interpreter, and again as code for a stack machine.
work(Sum) :-
    program(Program),
    Start = [i = 0, j = 0, sum = 0],
    perform(Program, Start, End),
    statement(Program, Code, []),
    run(Code, [], Start, End),
    fetch(sum, End, Sum).

program(while(less(var(i), num(15)),
    seq(set(j, num(0)),
    seq(while(less(var(j), var(i)),
            seq(set(sum, plus(var(sum), times(var(i), var(j)))), set(j, plus(var(j), num(1))))),
        set(i, plus(var(i), num(1))))))).

fetch(Name, [Name = Value|_], Value) :- !.
fetch(Name, [_|State], Value) :- fetch(Name, State, Value).

assign([Name = _|State], Name, Value, [Name = Value|State]) :- !.
assign([Other|State0], Name, Value, [Other|State]) :- assign(State0, Name, Value, State).

perform(set(Name, E), S0, S) :- value(E, S0, V), assign(S0, Name, V, S).
perform(seq(A, B), S0, S) :- perform(A, S0, S1), perform(B, S1, S).
perform(while(Test, Body), S0, S) :-
    ( holds(Test, S0) -> perform(Body, S0, S1), perform(while(Test, Body), S1, S) ; S = S0 ).

holds(less(A, B), S) :- value(A, S, X), value(B, S, Y), X < Y.

value(num(N), _, N).
value(var(Name), S, V) :- fetch(Name, S, V).
value(plus(A, B), S, V) :- value(A, S, X), value(B, S, Y), V is X + Y.
value(times(A, B), S, V) :- value(A, S, X), value(B, S, Y), V is X * Y.

statement(set(Name, E)) --> expression(E), [store(Name)].
statement(seq(A, B)) --> statement(A), statement(B).
statement(while(less(A, B), Body)) -->
    { expression(A, Test, Rest), expression(B, Rest, []), statement(Body, Code, []) },
    [loop(Test, Code)].

expression(num(N)) --> [push(N)].
expression(var(Name)) --> [load(Name)].
expression(plus(A, B)) --> expression(A), expression(B), [add].
expression(times(A, B)) --> expression(A), expression(B), [multiply].

run(Code, Stack, S0, S) :- steps(Code, vm(Stack, S0), vm(_, S)).

steps([], VM, VM).
steps([I|Is], VM0, VM) :- step(I, VM0, VM1), steps(Is, VM1, VM).

step(push(N), vm(Stack, S), vm([N|Stack], S)).
step(load(Name), vm(Stack, S), vm([V|Stack], S)) :- fetch(Name, S, V).
step(store(Name), vm([V|Stack], S0), vm(Stack, S)) :- assign(S0, Name, V, S).
step(add, vm([Y,X|Stack], S), vm([Z|Stack], S)) :- Z is X + Y.
step(multiply, vm([Y,X|Stack], S), vm([Z|Stack], S)) :- Z is X * Y.
step(loop(Test, Body), VM0, VM) :-
    steps(Test, VM0, vm([Y,X|_], _)), X < Y, !,
    steps(Body, VM0, VM1),
    step(loop(Test, Body), VM1, VM).
step(loop(_, _), VM, VM).
