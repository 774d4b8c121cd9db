/* A course exercise: it defines library predicates again, and scatters its clauses. */
member(X,[X|_]).
member(X,[H|T]):-member(X,T).
append([],L,L).
append([H|T],L,[H|R]) :- append(T,L,R).
last(X,[X]).                       % the arguments are the other way round from the library's
last(X,[_|T]) :- last(X,T).
between(X,Y,Z) :- X<Y, Y<Z.
not(P) :- P, !, fail ; true.
flatten([],[]) :- !.
flatten([H|T],F) :- !, flatten(H,A), flatten(T,B), append(A,B,F).
flatten(X,[X]).
delete(X,[X|T],T).
delete(X,[H|T],[H|R]) :- delete(X,T,R).
permutation([],[]).
permutation(L,[H|T]) :- delete(H,L,R), permutation(R,T).

male(tom). female(pam). male(bob). female(liz). female('Mary Ann').
parent(tom,bob). parent(pam,bob). parent(tom,liz). parent(bob,'Mary Ann').
sister(X,Y) :- parent(P,X), parent(P,Y), female(X), not(X=Y).

fact(0,1).
fact(N,F) :- N>0, M is N-1, fact(M,G), F is N*G.
:- dynamic(memo/2).
fib(N,F) :- memo(N,F), !.
fib(N,N) :- N<2, !.
fib(N,F) :- A is N-1, B is N-2, fib(A,X), fib(B,Y), F is X+Y, asserta(memo(N,F) :- true).
mean(L,M) :- sumlist(L,S), length(L,N), M is S/N.
hanoi(0,_,_,_) :- !.
hanoi(N,A,B,C) :- M is N-1, hanoi(M,A,C,B), write([move,A,to,B]), nl, hanoi(M,C,B,A).
d(X,X,1) :- !.
d(C,_,0) :- atomic(C).
d(U+V,X,A+B) :- d(U,X,A), d(V,X,B).
d(U*V,X,A*V+U*B) :- d(U,X,A), d(V,X,B).
d(U^N,X,N*U^M*A) :- M is N-1, d(U,X,A).
d(-U,X,-A) :- d(U,X,A).
solve(true) :- !.
solve((A,B)) :- !, solve(A), solve(B).
solve(G) :- predicate_property(G,built_in), !, G.
solve(G) :- clause(G,B), solve(B).

?- write('Sheet 3'), nl.
show(G) :- G, writeq(G), nl, fail.
show(_).
main :- show(append(_,_,[1,2])), show(last(_,[a,b])), show(between(1,2,3)),
	show(flatten([a,[b,[c]],[]],_)), show(permutation([1,2,3],_)), show(sister(_,_)),
	show(fact(25,_)), show(fib(100,_)), show(mean([1,2,3],_)), show(mean([1,2],_)),
	hanoi(2,left,right,middle), show(d(x^3+2*x,x,_)), show(solve(fact(5,_))),
	show(subtract([1,2,3],[2],_)), setof(P-Cs,setof(C,parent(P,C),Cs),L), print(L), nl,
	tab(4), write("done"), nl, listing(female).
