% Walks over any term with functor/3, arg/3 and =../2: generalises, substitutes and measures.
work(r(Depth, Count)) :-
    sample(6, left, A), sample(6, right, B),
    generalise(A, B, General, [], _),
    variables(General, [], Variables),
    length(Variables, Count),
    replace(A, left, pair(x, y), Larger),
    depth(Larger, Depth).

sample(0, Leaf, Leaf) :- !.
sample(N, Leaf, node(N, A, tag(Leaf), B)) :- M is N - 1, sample(M, Leaf, A), sample(M, end, B).

generalise(A, B, A, Seen, Seen) :- A == B, !.
generalise(A, B, G, Seen0, Seen) :-
    compound(A), functor(A, Name, Arity), functor(B, Name, Arity), !,
    functor(G, Name, Arity),
    generalise_arguments(Arity, A, B, G, Seen0, Seen).
generalise(A, B, G, Seen, Seen) :- memberchk(s(A, B, G), Seen), !.
generalise(A, B, G, Seen, [s(A, B, G)|Seen]).

generalise_arguments(0, _, _, _, Seen, Seen) :- !.
generalise_arguments(N, A, B, G, Seen0, Seen) :-
    arg(N, A, X), arg(N, B, Y), arg(N, G, Z),
    generalise(X, Y, Z, Seen0, Seen1),
    M is N - 1,
    generalise_arguments(M, A, B, G, Seen1, Seen).

variables(T, Vs, [T|Vs]) :- var(T), !.
variables(T, Vs, Vs) :- atomic(T), !.
variables(T, Vs0, Vs) :- T =.. [_|Args], foldl(variables, Args, Vs0, Vs).

replace(Old, Old, New, New) :- !.
replace(T, _, _, T) :- atomic(T), !.
replace(T, Old, New, U) :- T =.. [Name|As], replace_all(As, Old, New, Bs), U =.. [Name|Bs].

replace_all([], _, _, []).
replace_all([A|As], Old, New, [B|Bs]) :- replace(A, Old, New, B), replace_all(As, Old, New, Bs).

depth(T, D) :- ( compound(T) -> functor(T, _, N), deepest(N, T, 0, E), D is E + 1 ; D = 0 ).

deepest(N, T, D0, D) :-
    (   N > 0
    ->  arg(N, T, A), depth(A, E), D1 is max(D0, E), M is N - 1, deepest(M, T, D1, D)
    ;   D = D0
    ).
