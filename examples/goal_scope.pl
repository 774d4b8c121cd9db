% The Y here is not the query's Y.   mgu examples/goal_scope.pl -e 'goal(f(Y), f(a))'
goal(X, Z) :- X = Z, Y = b, write(Y).
