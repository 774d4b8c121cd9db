% A query's variables are not a clause's.   mgu examples/goal.pl -e 'goal(Variable, f)'
goal(g, Variable) :- write(Variable).
