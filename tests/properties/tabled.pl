% Tabled programs to explain, and a check of their proofs. See tests/transcripts/explain_tabled.txt.
:- table left/2, right/2, double/2, fib/2, win/1, safe/1, bound/1, same/2.
:- table cost(_, _, min), total(_, sum), seen(_, lattice(ord_union/3)).
:- dynamic edge/2.
edge(a, b).
edge(b, c).
edge(c, a).
edge(a, c).
left(X, Z) :- left(X, Y), edge(Y, Z).
left(X, Y) :- edge(X, Y).
right(X, Z) :- edge(X, Y), right(Y, Z).
right(X, Y) :- edge(X, Y).
double(X, Z) :- double(X, Y), double(Y, Z).
double(X, Y) :- edge(X, Y).
fib(N, N) :- N < 2.
fib(N, F) :- N >= 2, A is N - 1, B is N - 2, fib(A, G), fib(B, H), F is G + H.
cost(X, Y, 1) :- edge(X, Y).
cost(X, Z, C) :- cost(X, Y, B), edge(Y, Z), C is B + 1.
total(X, 1) :- edge(X, _).
seen(X, [X]) :- edge(X, _).
seen(X, Set) :- edge(X, Y), seen(Y, Set).
move(1, 2).
move(2, 1).
move(3, 4).
win(X) :- move(X, Y), tnot(win(Y)).
happy(X) :- move(X, _), win(X).
safe(X) :- maplist(safe, [X]).
safe(a).
bound(X) :- var(X), X = 1.
same(X, X).
same(f(X), Y) :- same(X, Z), Z == X, var(X), Y = g.

% A ring of Count nodes, with some chords.
graph(Count, Chords) :-
    retractall(edge(_, _)),
    abolish_all_tables,
    forall(between(1, Count, X), ( Y is X mod Count + 1, assertz(edge(X, Y)) )),
    forall(between(1, Chords, _),
           ( random_between(1, Count, X), random_between(1, Count, Y), assertz(edge(X, Y)) )).

% Each step is a clause, down to the facts, and no goal stands above itself.
proved(Goal) :- once(why(Goal, Proof)), is_sound([], Proof).

is_sound(Above, proof(Goal, _, Proofs)) :-
    \+ memberchk(Goal, Above),
    maplist(arg(1), Proofs, Goals),
    ( Goals == [] -> Body = true ; Goals = [Body] -> true ; Goals = [A, B], Body = (A, B) ),
    once(clause(Goal, Body)),
    maplist(is_sound([Goal|Above]), Proofs).
