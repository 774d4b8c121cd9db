% Tokenizes, parses, checks, simplifies, pretty-prints and compiles programs in a
% small imperative language, then runs the code on a stack machine.

:- use_module(library(lists)).
:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(ordsets)).

source(N, Text) :-
    format(string(Text),
           "# Sample number ~d\n\c
            fun gcd(a, b) { while (b != 0) { t = b; b = a % b; a = t; } return a; }\n\c
            fun fib(n) { if (n < 2) { return n; } else { return fib(n - 1) + fib(n - 2); } }\n\c
            fun digit_sum(n) { sum = 0; # one digit a turn\n\c
              while (n > 0) { sum = sum + n % (2 * 5); n = n / 10; } return sum * 1; }\n\c
            fun clamp(x, low, high) { if (x <= low) { return low; }\n\c
              if (x >= high) { return high; } return x + 0; }\n\c
            fun main() { seed_~d = ~d * (3 + 4) - -1; if (1 == 2) { return 0; }\n\c
              total = gcd(seed_~d, 360) + fib(~d % 5) * (digit_sum(seed_~d) - 1);\n\c
              return clamp(total, 2, 8 * 8); }\n",
           [N, N, N, N, N, N]).

faulty("fun main() { return 1 +; }").
faulty("fun main() {\n x = 2 $ 3; }").
faulty("fun main() { x = 1; return x + y; }").
faulty("fun f(a) { return a; } fun main() { return f(1, 2); }").

tokens(Line, Ts) --> "\n", !, { Next is Line + 1 }, tokens(Next, Ts).
tokens(Line, Ts) --> [C], { code_type(C, space) }, !, tokens(Line, Ts).
tokens(Line, Ts) --> "#", !, rest_of_line, tokens(Line, Ts).
tokens(Line, [T-Line|Ts]) --> token(T), !, tokens(Line, Ts).
tokens(Line, _) --> [C], !, { char_code(Char, C), throw(compile_error(character(Char, line(Line)))) }.
tokens(Line, [end-Line]) --> [].

rest_of_line --> [C], { C \== 0'\n }, !, rest_of_line.
rest_of_line --> [].

token(num(N)) --> span(digit, [D|Ds]), { number_codes(N, [D|Ds]) }.
token(T) --> span(csym, [C|Cs]), { atom_codes(A, [C|Cs]), ( keyword(A) -> T = A ; T = id(A) ) }.
token(T) --> [C], "=", { memberchk(C, `<>=!`), atom_codes(T, [C, 0'=]) }.
token(T) --> [C], { memberchk(C, `+-*/%<>=(){},;`), char_code(T, C) }.

span(Type, [C|Cs]) --> [C], { code_type(C, Type) }, !, span(Type, Cs).
span(_, []) --> [].

keyword(Word) :- memberchk(Word, [fun, if, else, while, return]).

priority(Op, 1) :- memberchk(Op, [<, >, <=, >=, ==, '!=']).
priority(Op, 2) :- memberchk(Op, [+, -]).
priority(Op, 3) :- memberchk(Op, [*, /, '%']).

t(Token) --> [Token-_].
expect(Token) --> t(Token), !.
expect(Token) --> [Found-Line], { throw(compile_error(expected(Token, Found, line(Line)))) }.

program([]) --> t(end), !.
program([fun(Name, Params, Body)|Fs]) -->
    expect(fun), expect(id(Name)), expect('('), listed(name, Params), block(Body), program(Fs).

name(Name) --> expect(id(Name)).

listed(_, []) --> t(')'), !.
listed(Item, [X|Xs]) --> call(Item, X), ( t(',') -> listed(Item, Xs) ; expect(')'), { Xs = [] } ).

block(Body) --> expect('{'), statements(Body).

statements([]) --> t('}'), !.
statements([S|Ss]) --> statement(S), statements(Ss).

statement(if(C, Then, Else)) --> t(if), !, primary(C), block(Then), ( t(else) -> block(Else) ; { Else = [] } ).
statement(while(C, Body)) --> t(while), !, primary(C), block(Body).
statement(return(E)) --> t(return), !, expression(1, E), expect(;).
statement(set(X, E)) --> name(X), expect(=), expression(1, E), expect(;).

expression(Min, E) --> primary(Left), operations(Min, Left, E).

operations(Min, Left, E) -->
    t(Op), { priority(Op, P), P >= Min }, !,
    { Tighter is P + 1 },
    expression(Tighter, Right),
    operations(Min, bin(Op, Left, Right), E).
operations(_, E, E) --> [].

primary(num(N)) --> t(num(N)), !.
primary(E) --> t(id(X)), !, ( t('(') -> listed(expression(1), Args), { E = call(X, Args) } ; { E = var(X) } ).
primary(bin(-, num(0), E)) --> t(-), !, primary(E).
primary(E) --> expect('('), expression(1, E), expect(')').

parse(Text, Program) :-
    string_codes(Text, Codes),
    phrase(tokens(1, Tokens), Codes),
    phrase(program(Program), Tokens).

node(Tree, Tree).
node(Tree, Node) :- compound(Tree), arg(_, Tree, Child), node(Child, Node).

check(Program, fun(Name, Params, Body)) :-
    findall(X, ( member(X, Params) ; node(Body, set(X, _)) ), Bound0),
    findall(X, node(Body, var(X)), Used0),
    maplist(sort, [Bound0, Used0], [Bound, Used]),
    ( ord_subtract(Used, Bound, [Free|_]) -> throw(compile_error(unbound(Free, Name))) ; true ),
    forall(node(Body, call(F, Args)),
           (   memberchk(fun(F, Formals, _), Program), same_length(Args, Formals)
           ->  true
           ;   length(Args, N), throw(compile_error(undefined(F/N, Name)))
           )).

simplify(Tree, Simple) :-
    compound(Tree), !,
    Tree =.. [F|Args],
    maplist(simplify, Args, Simpler),
    Rebuilt =.. [F|Simpler],
    ( rewrite(Rebuilt, Simple) -> true ; Simple = Rebuilt ).
simplify(Leaf, Leaf).

rewrite(bin(Op, num(A), num(B)), num(C)) :- operate(Op, A, B, C), C >= 0.
rewrite(bin(+, E, num(0)), E).
rewrite(bin(*, E, num(1)), E).
rewrite([if(num(N), Then, Else)|Rest], Body) :- ( N =:= 0 -> append(Else, Rest, Body) ; append(Then, Rest, Body) ).

operate(Op, A, B, C) :- memberchk(Op-E, [(+)-(A + B), (-)-(A - B), (*)-(A * B), (/)-(A // B), '%'-(A mod B)]), !, C is E.
operate(Op, A, B, C) :-
    memberchk(Op-Test, [(<)-(<), (>)-(>), (<=)-(=<), (>=)-(>=), (==)-(=:=), '!='-(=\=)]),
    ( call(Test, A, B) -> C = 1 ; C = 0 ).

show_function(fun(Name, Params, Body)) :-
    atomic_list_concat(Params, ', ', List),
    format("fun ~w(~w) ", [Name, List]), show_block(0, Body), nl.

show_block(Indent, Body) :-
    Inner is Indent + 4,
    format("{~n"),
    forall(member(S, Body), ( tab(Inner), show(S, Inner), nl )),
    tab(Indent), write('}').

show(set(X, E), _) :- text(1, E, T), format("~w = ~w;", [X, T]).
show(return(E), _) :- text(1, E, T), format("return ~w;", [T]).
show(while(C, Body), In) :- text(1, C, T), format("while (~w) ", [T]), show_block(In, Body).
show(if(C, Then, Else), In) :-
    text(1, C, T), format("if (~w) ", [T]), show_block(In, Then),
    ( Else == [] -> true ; write(' else '), show_block(In, Else) ).

text(_, num(N), N).
text(_, var(X), X).
text(_, call(F, Args), T) :-
    maplist(text(1), Args, Ts), atomic_list_concat(Ts, ', ', List), format(atom(T), "~w(~w)", [F, List]).
text(Context, bin(Op, A, B), T) :-
    priority(Op, P), Tighter is P + 1,
    text(P, A, TA), text(Tighter, B, TB),
    atomic_list_concat([TA, Op, TB], ' ', Bare),
    ( P < Context -> atomic_list_concat(['(', Bare, ')'], T) ; T = Bare ).

code([]) --> [].
code([X|Xs]) --> code(X), code(Xs).
code(fun(Name, Params, Body)) --> [entry(Name)], { reverse(Params, Popped) }, stores(Popped), code(Body), [push(0), return].
code(set(X, E)) --> code(E), [store(X)].
code(return(E)) --> code(E), [return].
code(if(C, Then, Else)) --> code(C), [unless(L1)], code(Then), [jump(L2), label(L1)], code(Else), [label(L2)].
code(while(C, Body)) --> [label(L1)], code(C), [unless(L2)], code(Body), [jump(L1), label(L2)].
code(num(N)) --> [push(N)].
code(var(X)) --> [load(X)].
code(bin(Op, A, B)) --> code(A), code(B), [op(Op)].
code(call(F, Args)) --> code(Args), [call(F)].

stores([]) --> [].
stores([X|Xs]) --> [store(X)], stores(Xs).

assemble([], _, [], []).
assemble([label(At)|Is], At, Code, Entries) :- !, assemble(Is, At, Code, Entries).
assemble([entry(F)|Is], At, Code, [F-At|Entries]) :- !, assemble(Is, At, Code, Entries).
assemble([I|Is], At, [I|Code], Entries) :- Next is At + 1, assemble(Is, Next, Code, Entries).

invoke(F, Machine, Stack0, Stack) :-
    Machine = _-Entries,
    memberchk(F-At, Entries),
    empty_assoc(Locals),
    execute(At, Machine, Locals, Stack0, Stack).

execute(At, Machine, Locals0, Stack0, Stack) :-
    Machine = Memory-_,
    arg(At, Memory, Instruction),
    (   Instruction == return
    ->  Stack = Stack0
    ;   step(Instruction, Machine, Locals0-Stack0, Locals-Stack1),
        ( target(Instruction, Stack0, Next) -> true ; Next is At + 1 ),
        execute(Next, Machine, Locals, Stack1, Stack)
    ).

target(jump(To), _, To).
target(unless(To), [0|_], To).

step(push(N), _, L-S, L-[N|S]).
step(load(X), _, L-S, L-[V|S]) :- get_assoc(X, L, V).
step(store(X), _, L0-[V|S], L-S) :- put_assoc(X, L0, V, L).
step(op(Op), _, L-[B, A|S], L-[C|S]) :- operate(Op, A, B, C).
step(jump(_), _, State, State).
step(unless(_), _, L-[_|S], L-S).
step(call(F), Machine, L-S0, L-S) :- invoke(F, Machine, S0, S).

process(Text, sizes(Printed, Listed, Value)) :-
    parse(Text, Parsed),
    maplist(check(Parsed), Parsed),
    simplify(Parsed, Program),
    with_output_to(string(Pretty), maplist(show_function, Program)),
    ( parse(Pretty, Program) -> true ; throw(compile_error(round_trip)) ),
    phrase(code(Program), Symbolic),
    assemble(Symbolic, 1, Code, Entries),
    with_output_to(string(Listing), forall(nth1(At, Code, I), format("~t~d~4|  ~q~n", [At, I]))),
    Memory =.. [code|Code],
    invoke(main, Memory-Entries, [], [Value]),
    string_length(Pretty, Printed),
    string_length(Listing, Listed), !.

add_sample(N, sizes(P0, L0, V0), sizes(P, L, V)) :-
    source(N, Text),
    process(Text, sizes(P1, L1, V1)),
    P is P0 + P1, L is L0 + L1, V is V0 + V1.

main :-
    numlist(1, 1200, Samples),
    foldl(add_sample, Samples, sizes(0, 0, 0), sizes(Printed, Listed, Sum)),
    format("~D characters of source, ~D of listing, results sum to ~d~n", [Printed, Listed, Sum]),
    forall(faulty(Text), catch(process(Text, _), compile_error(Why), format("error: ~q~n", [Why]))).
