% Joining lists, and splitting them.   mgu examples/append.pl -e 'append(X, Y, [a,b])'
append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).
