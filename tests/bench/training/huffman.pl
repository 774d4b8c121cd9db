% Huffman coding, with a search tree for the counts and a skew heap for the queue.
work(Size) :-
    atom_codes('a clause is a head and a body, and a program is a sequence of such clauses', Text),
    tally(Text, nil, Counts),
    enqueue(Counts, empty, Queue),
    combine(Queue, Tree),
    table(Tree, [], Table, []),
    encode(Text, Table, Bits),
    decode(Bits, Tree, Text),
    length(Bits, Size).

tally([], Counts, Counts).
tally([C|Cs], Counts0, Counts) :- bump(Counts0, C, Counts1), tally(Cs, Counts1, Counts).

bump(nil, Key, t(nil, Key, 1, nil)).
bump(t(L, Key, N, R), Key, t(L, Key, M, R)) :- !, M is N + 1.
bump(t(L, K, N, R), Key, t(L1, K, N, R)) :- Key < K, !, bump(L, Key, L1).
bump(t(L, K, N, R), Key, t(L, K, N, R1)) :- bump(R, Key, R1).

enqueue(nil, Queue, Queue).
enqueue(t(L, Key, N, R), Queue0, Queue) :-
    enqueue(L, Queue0, Queue1),
    meld(heap(N, leaf(Key), empty, empty), Queue1, Queue2),
    enqueue(R, Queue2, Queue).

meld(empty, Heap, Heap) :- !.
meld(Heap, empty, Heap) :- !.
meld(A, B, Heap) :-
    A = heap(P, X, AL, AR), B = heap(Q, Y, BL, BR),
    (   P =< Q
    ->  Heap = heap(P, X, Rest, AL), meld(AR, B, Rest)
    ;   Heap = heap(Q, Y, Rest, BL), meld(BR, A, Rest)
    ).

pop(heap(P, X, L, R), P, X, Rest) :- meld(L, R, Rest).

combine(heap(_, Tree, empty, empty), Tree) :- !.
combine(Queue0, Tree) :-
    pop(Queue0, P, A, Queue1), pop(Queue1, Q, B, Queue2),
    Weight is P + Q,
    meld(heap(Weight, fork(A, B), empty, empty), Queue2, Queue),
    combine(Queue, Tree).

table(leaf(C), Path, [C-Code|Table], Table) :- reverse(Path, Code).
table(fork(A, B), Path, Table0, Table) :-
    table(A, [0|Path], Table0, Table1),
    table(B, [1|Path], Table1, Table).

encode([], _, []).
encode([C|Cs], Table, Bits) :-
    code(Table, C, Code), append(Code, Rest, Bits), encode(Cs, Table, Rest).

code([C-Code|_], C, Code) :- !.
code([_|Table], C, Code) :- code(Table, C, Code).

decode([], _, []) :- !.
decode(Bits, Tree, [C|Cs]) :- descend(Tree, Bits, C, Rest), decode(Rest, Tree, Cs).

descend(leaf(C), Bits, C, Bits).
descend(fork(A, _), [0|Bits], C, Rest) :- descend(A, Bits, C, Rest).
descend(fork(_, B), [1|Bits], C, Rest) :- descend(B, Bits, C, Rest).
