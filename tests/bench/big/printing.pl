% Numbers of 30 to 3,000 digits to text and back.
work(Total) :-
    findall(L, (between(1, 100, I), X is 3 ^ (I * 63), round_trip(X, L)), Ls), sum_list(Ls, Total).

round_trip(X, Length) :-
    format(atom(Atom), "~d", [X]), atom_length(Atom, Length), atom_number(Atom, Y), Y =:= X.
