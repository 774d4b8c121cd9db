% Each erased clause is small, and holds a large atom.
%% memory: 16M
:- dynamic(state/1).

test(_) :-
    format(atom(Padding), '~*c', [50000, 0'a]),
    \+ ( between(1, 2000, I), atom_concat(I, Padding, Atom), retractall(state(_)), assertz(state(Atom)), fail ).
