% Builds automata from regular expressions by Brzozowski derivatives.
work(Counts) :-
    findall(States-Final, ( pattern(R), automaton_size(R, States, Final) ), Counts).

pattern(cat(star(AB), cat(sym(a), cat(AB, cat(AB, cat(AB, cat(AB, cat(AB, AB)))))))) :-
    AB = alt([sym(a), sym(b)]).
pattern(star(alt([cat(sym(a), star(sym(b))), cat(sym(b), cat(sym(c), sym(a))), sym(c)]))).
pattern(cat(star(Any), cat(sym(a), cat(sym(b), cat(Any, cat(Any, cat(Any, sym(c)))))))) :-
    Any = alt([sym(a), sym(b), sym(c)]).

automaton_size(R, Count, FinalCount) :-
    explore([R], [], States), length(States, Count),
    findall(x, ( element(S, States), nullable(S) ), Final), length(Final, FinalCount).

explore([], Seen, Seen).
explore([R|Rs], Seen, States) :-
    (   element(R, Seen)
    ->  explore(Rs, Seen, States)
    ;   findall(D, ( element(C, [a,b,c]), derivative(R, C, D) ), Next),
        join(Next, Rs, Todo), explore(Todo, [R|Seen], States)
    ).

nullable(eps).
nullable(star(_)).
nullable(cat(R, S)) :- nullable(R), nullable(S).
nullable(alt(Rs)) :- element(R, Rs), nullable(R), !.

derivative(empty, _, empty).
derivative(eps, _, empty).
derivative(sym(A), C, D) :- ( A == C -> D = eps ; D = empty ).
derivative(star(R), C, D) :- derivative(R, C, DR), sequence(DR, star(R), D).
derivative(alt(Rs), C, D) :- derivatives(Rs, C, Ds), choice(Ds, D).
derivative(cat(R, S), C, D) :-
    derivative(R, C, DR), sequence(DR, S, First),
    ( nullable(R) -> derivative(S, C, DS), choice([First, DS], D) ; D = First ).

derivatives([], _, []).
derivatives([R|Rs], C, [D|Ds]) :- derivative(R, C, D), derivatives(Rs, C, Ds).

sequence(empty, _, empty) :- !.
sequence(eps, R, R) :- !.
sequence(R, S, cat(R, S)).

% Flat, sorted alternatives keep the set of derivatives finite.
choice(Rs, R) :-
    branches(Rs, Flat), sort(Flat, Set),
    ( Set == [] -> R = empty ; Set = [One] -> R = One ; R = alt(Set) ).

branches([], []).
branches([empty|Rs], Flat) :- !, branches(Rs, Flat).
branches([alt(As)|Rs], Flat) :- !, join(As, Rest, Flat), branches(Rs, Rest).
branches([R|Rs], [R|Flat]) :- branches(Rs, Flat).

element(X, [X|_]).
element(X, [_|Xs]) :- element(X, Xs).

join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).
