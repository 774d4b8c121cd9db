% Directed graphs, as lists of Vertex-Neighbours. The vertices and each Neighbours are ordered sets.
:- module(ugraphs, [
    vertices_edges_to_ugraph/3, vertices/2, edges/2, neighbours/3, neighbors/3, add_vertices/3,
    del_vertices/3, add_edges/3, del_edges/3, ugraph_union/3, transpose_ugraph/2, complement/2,
    compose/3, connect_ugraph/3, reachable/3, transitive_closure/2, top_sort/2, top_sort/3
]).

vertices_edges_to_ugraph(Given, Edges, Graph) :-
    sort(Edges, Sorted),
    pairs_keys_values(Sorted, Sources, Targets),
    append([Given, Sources, Targets], All),
    sort(All, Vertices),
    foldl(with_own_edges, Vertices, Graph, Sorted, []).

with_own_edges(Vertex, Vertex-Targets, Edges, Later) :- targets_from(Edges, Vertex, Targets, Later).

targets_from(Edges, Vertex, Targets, Later) :-
    (   Edges = [Source-Target|Others], Source == Vertex
    ->  Targets = [Target|More],
        targets_from(Others, Vertex, More, Later)
    ;   Targets = [],
        Later = Edges
    ).

vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

edges(Graph, Edges) :- foldl(edges_of, Graph, Edges, []).

edges_of(Vertex-Targets, Edges, Tail) :- foldl(edge(Vertex), Targets, Edges, Tail).

edge(Source, Target, [Source-Target|Edges], Edges).

neighbours(Vertex, [V-Targets|Graph], Neighbours) :-
    ( V == Vertex -> Neighbours = Targets ; neighbours(Vertex, Graph, Neighbours) ).

neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).

add_vertices(Graph0, Vertices, Graph) :-
    vertices_edges_to_ugraph(Vertices, [], Added),
    ugraph_union(Graph0, Added, Graph).

add_edges(Graph0, Edges, Graph) :-
    vertices_edges_to_ugraph([], Edges, Added),
    ugraph_union(Graph0, Added, Graph).

ugraph_union(A, B, Graph) :-
    append(A, B, Both),
    keysort(Both, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(united, Groups, Graph).

united(Vertex-Sets, Vertex-Targets) :- ord_union(Sets, Targets).

del_vertices(Graph0, Vertices, Graph) :-
    vertices_edges_to_ugraph(Vertices, [], Listed),
    ord_list_to_assoc(Listed, Gone),
    convlist(without_vertices(Gone), Graph0, Graph).

without_vertices(Gone, Vertex-Targets0, Vertex-Targets) :-
    \+ is_in(Gone, Vertex),
    exclude(is_in(Gone), Targets0, Targets).

is_in(Assoc, Key) :- get_assoc(Key, Assoc, _).

del_edges(Graph0, Edges, Graph) :-
    vertices_edges_to_ugraph([], Edges, Listed),
    ord_list_to_assoc(Listed, Gone),
    maplist(without_edges(Gone), Graph0, Graph).

without_edges(Gone, Vertex-Targets0, Vertex-Targets) :-
    targets_in(Gone, Vertex, Lost),
    ord_subtract(Targets0, Lost, Targets).

% Index is a graph as an assoc.
targets_in(Index, Vertex, Targets) :-
    ( get_assoc(Vertex, Index, Found) -> Targets = Found ; Targets = [] ).

transpose_ugraph(Graph, Transposed) :-
    vertices(Graph, Vertices),
    edges(Graph, Edges),
    transpose_pairs(Edges, Reversed),
    vertices_edges_to_ugraph(Vertices, Reversed, Transposed).

complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    maplist(complement_in(Vertices), Graph, Complement).

complement_in(Vertices, Vertex-Targets, Vertex-Others) :-
    ord_add_element(Targets, Vertex, Excluded),
    ord_subtract(Vertices, Excluded, Others).

compose(First, Second, Graph) :-
    vertices(Second, Vertices),
    add_vertices(First, Vertices, Widened),
    list_to_assoc(Second, Index),
    maplist(followed_by(Index), Widened, Graph).

followed_by(Index, Vertex-Middles, Vertex-Targets) :-
    maplist(targets_in(Index), Middles, Sets),
    ord_union(Sets, Targets).

% Start comes before every vertex in the standard order.
connect_ugraph([], 0, []).
connect_ugraph([First-Targets|Others], Start, [Start-Vertices, First-Targets|Others]) :-
    must_be(nonvar, First),
    ( number(First) -> Start is First - 1 ; Start = 0 ),
    vertices([First-Targets|Others], Vertices).

reachable(Vertex, Graph, Vertices) :-
    list_to_assoc(Graph, Index),
    is_in(Index, Vertex),
    reached_from(Index, [Vertex], Vertices).

transitive_closure(Graph, Closure) :-
    list_to_assoc(Graph, Index),
    maplist(closed(Index), Graph, Closure).

closed(Index, Vertex-Targets, Vertex-Reached) :- reached_from(Index, Targets, Reached).

reached_from(Index, Starts, Vertices) :-
    empty_assoc(None),
    foldl(visit(Index), Starts, None, Seen),
    assoc_to_keys(Seen, Vertices).

visit(Index, Vertex, Seen0, Seen) :-
    (   is_in(Seen0, Vertex)
    ->  Seen = Seen0
    ;   put_assoc(Vertex, Seen0, true, Seen1),
        targets_in(Index, Vertex, Targets),
        foldl(visit(Index), Targets, Seen1, Seen)
    ).

top_sort(Graph, Sorted) :- top_sort(Graph, [], Sorted).

% Kahn's algorithm. The vertices with no edge left that leads to them wait on a stack.
top_sort(Graph, Tail, Sorted) :-
    list_to_assoc(Graph, Index),
    pairs_keys_values(Graph, Vertices, Sets),
    append(Sets, Targets),
    msort(Targets, Ordered),
    clumped(Ordered, Counts),
    ord_list_to_assoc(Counts, Incoming),
    exclude(is_in(Incoming), Vertices, Ready),
    in_order(Ready, Index, Incoming, Found),
    same_length(Found, Vertices),
    append(Found, Tail, Sorted).

in_order([], _, _, []).
in_order([Vertex|Ready0], Index, Incoming0, [Vertex|Sorted]) :-
    get_assoc(Vertex, Index, Targets),
    foldl(one_edge_fewer, Targets, Incoming0-Ready0, Incoming-Ready),
    in_order(Ready, Index, Incoming, Sorted).

one_edge_fewer(Vertex, Incoming0-Ready0, Incoming-Ready) :-
    get_assoc(Vertex, Incoming0, Count, Incoming, Fewer),
    Fewer is Count - 1,
    ( Fewer =:= 0 -> Ready = [Vertex|Ready0] ; Ready = Ready0 ).
