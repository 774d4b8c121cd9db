% A family tree.   mgu examples/family.pl -e 'ancestor(alan, Who)'
parent(alan, clive).
parent(alan, diana).
parent(betty, clive).
parent(clive, eve).
parent(eve, fred).

grandparent(X, Z) :- parent(X, Y), parent(Y, Z).

ancestor(X, Y) :- parent(X, Y).
ancestor(X, Z) :- parent(X, Y), ancestor(Y, Z).
