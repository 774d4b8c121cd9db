% Puzzles by search: water jugs, queens, a cryptarithm and shortest paths.
:- use_module(library(lists)).
:- use_module(library(apply), [maplist/3, foldl/4]).
:- use_module(library(assoc)).
:- use_module(library(ordsets)).
:- set_prolog_flag(answer_write_options, [max_depth(0)]).
:- style_check(-singleton).

move(A-B, 4-B).
move(A-B, A-3).
move(A-B, 0-B).
move(A-B, A-0).
move(A-B, C-D) :- T is min(A, 3-B), C is A-T, D is B+T.
move(A-B, C-D) :- T is min(B, 4-A), C is A+T, D is B-T.
bfs([[2-B|P]|_], _, Path) :- !, reverse([2-B|P], Path).
bfs([[S|P]|Q], Seen, Path) :-
    findall(N, (move(S, N), \+ ord_memberchk(N, Seen)), Ns0), list_to_ord_set(Ns0, Ns),
    ord_union(Seen, Ns, Seen1),
    findall([N,S|P], member(N, Ns), New), append(Q, New, Q1), bfs(Q1, Seen1, Path).

queens(N, Qs) :- numlist(1, N, Ns), place(Ns, [], Qs).
place([], Qs, Qs).
place(Ns, Acc, Qs) :-
    select(Q, Ns, R), \+ (nth1(I, Acc, P), abs(P-Q) =:= I), place(R, [Q|Acc], Qs).
row(N, Q) :- forall(between(1, N, I), (I == Q -> put_char('Q') ; put(0'.))), nl.

digits([], _).
digits([D|Ds], From) :- select(D, From, Rest), digits(Ds, Rest).
num(Ds, N) :- foldl([D,A,B]>>(B is A*10+D), Ds, 0, N).
to_go_out(X+Y=Z) :-
    digits([T,O,G,U], [0,1,2,3,4,5,6,7,8,9]), O =\= 0,
    maplist(num, [[T,O],[G,O],[O,U,T]], [X,Y,Z]), X+Y =:= Z.

road(a,b,7). road(a,c,9). road(a,f,14). road(b,d,15). road(c,d,11). road(c,f,2). road(f,e,9).
dijkstra([], Done, Done).
dijkstra([D-V|Q], Done0, Done) :-
    (   get_assoc(V, Done0, _) -> dijkstra(Q, Done0, Done)
    ;   put_assoc(V, Done0, D, Done1),
        findall(E-W, ((road(V,W,C) ; road(W,V,C)), E is D+C), Es, Q),
        keysort(Es, Q1), dijkstra(Q1, Done1, Done)
    ).

main :-
    bfs([[0-0]], [0-0], Path), writeln(Path),
    once(queens(6, Qs)), maplist(row(6), Qs),
    aggregate_all(count, queens(6, _), Count), writef('%w solutions\n', [Count]),
    forall(to_go_out(Sum), (print(Sum), nl)),
    empty_assoc(E), dijkstra([0-a], E, Done), assoc_to_list(Done, L), writeln(L),
    transpose_pairs(L, T), max_member(Far, T), writeln(Far).
