% Priority queues, as pairing heaps: heap(Tree, Size), where Tree is nil or t(Key, Priority, Trees).
:- module(heaps, [
    empty_heap/1, singleton_heap/3, add_to_heap/4, get_from_heap/4, min_of_heap/3, heap_size/2,
    list_to_heap/2, heap_to_list/2, merge_heaps/3, min_of_heap/5, delete_from_heap/4, is_heap/1
]).

empty_heap(heap(nil, 0)).
singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).
heap_size(heap(_, Size), Size).
min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

add_to_heap(Heap0, Priority, Key, Heap) :-
    singleton_heap(Single, Priority, Key),
    merge_heaps(Heap0, Single, Heap).

merge_heaps(heap(A, SizeA), heap(B, SizeB), heap(Tree, Size)) :-
    Size is SizeA + SizeB,
    linked(A, B, Tree).

linked(A, B, Tree) :-
    (   A = t(KeyA, PriorityA, BelowA), B = t(KeyB, PriorityB, BelowB)
    ->  (   PriorityA @< PriorityB
        ->  Tree = t(KeyA, PriorityA, [B|BelowA])
        ;   Tree = t(KeyB, PriorityB, [A|BelowB])
        )
    ;   A == nil
    ->  Tree = B
    ;   Tree = A
    ).

get_from_heap(heap(t(Key, Priority, Below), Size0), Priority, Key, heap(Tree, Size)) :-
    Size is Size0 - 1,
    paired(Below, Tree).

paired([], nil).
paired([A|Trees], Tree) :-
    (   Trees = [B|Others]
    ->  linked(A, B, Pair),
        paired(Others, Rest),
        linked(Pair, Rest, Tree)
    ;   Tree = A
    ).

list_to_heap(Pairs, Heap) :-
    must_be(list(pair), Pairs),
    foldl(with_pair, Pairs, heap(nil, 0), Heap).

with_pair(Priority-Key, Heap0, Heap) :- add_to_heap(Heap0, Priority, Key, Heap).

heap_to_list(Heap, Pairs) :-
    (   get_from_heap(Heap, Priority, Key, Rest)
    ->  Pairs = [Priority-Key|More],
        heap_to_list(Rest, More)
    ;   empty_heap(Heap),
        Pairs = []
    ).

min_of_heap(Heap, Priority1, Key1, Priority2, Key2) :-
    get_from_heap(Heap, Priority1, Key1, Rest),
    min_of_heap(Rest, Priority2, Key2).

delete_from_heap(Heap0, Priority, Key, Heap) :-
    get_from_heap(Heap0, FirstPriority, FirstKey, Rest),
    (   FirstPriority-FirstKey = Priority-Key
    ->  Heap = Rest
    ;   delete_from_heap(Rest, Priority, Key, Smaller),
        add_to_heap(Smaller, FirstPriority, FirstKey, Heap)
    ).

is_heap(Heap) :-
    subsumes_term(heap(_, _), Heap),
    Heap = heap(Tree, Size),
    (   Tree == nil -> Size == 0
    ;   subsumes_term(t(_, _, _), Tree), arg(2, Tree, Least),
        is_ordered(Least, Tree, 0, Count),
        Count == Size
    ).

is_ordered(Least, Tree, Count0, Count) :-
    nonvar(Tree),
    Tree = t(_, Priority, Below),
    Least @=< Priority,
    is_list(Below),
    Count1 is Count0 + 1,
    foldl(is_ordered(Priority), Below, Count1, Count).
