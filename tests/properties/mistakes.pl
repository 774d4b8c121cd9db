% Six mistakes that beginners make, and some searches that go wrong in other ways.
likes(mary, wine).
likes(jhon, beer).
happy(X) :- likes(X, _).
drinks(X, Drink) :- likes(Drink, X).
len([_|T], N) :- len(T, M), N is M + 1.
size([], 0).
size([_|T], N) :- size(T, M), N = M + 1.
role(ann, "admin").
may_enter(User) :- role(User, admin).
man(bob).
man(tom).
married(bob).
single(X) :- \+ married(X), man(X).
factorial(N, F) :- M is N - 1, factorial(M, G), F is N * G.
first_is_tom(X) :- man(X), !, X == tom.
first_is_tom(tom).
outer(X) :- inner(X).
inner(X) :- X is foo + 1.
caught(X) :- catch(thrower, X, true).
thrower :- throw(up).
thrower.
nat(0).
nat(s(X)) :- nat(X).
loop :- loop.
doubled(0, a) :- !.
doubled(N, f(X, X)) :- M is N - 1, doubled(M, X).
'a"b\\c\n{\e[31m'('<b>&"\\').
