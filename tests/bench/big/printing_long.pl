% A number of 100,000 digits to text.
work(Length) :- X is 7 ^ 118000, format(atom(Atom), "~d", [X]), atom_length(Atom, Length).
