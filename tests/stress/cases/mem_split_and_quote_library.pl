% Splitting and quoting take many times the room of the atom, and that counts against the cap.
%% memory: 64M
%% cpu: 10

doubling(Atom, Goal) :-
    \+ \+ call(Goal, Atom),
    atom_concat(Atom, Atom, Twice),
    doubling(Twice, Goal).

split(Atom) :- atomic_list_concat(_, ',', Atom).
quote(Atom) :- term_to_atom(Atom, _).

test(_) :-
    exhausts(doubling(',', split)),
    exhausts(doubling('\x1f\', quote)),
    still_works.
