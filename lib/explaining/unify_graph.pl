% Equations as one Graphviz graph, with a node for each variable and an edge for each binding.
:- module(unify_graph, ['$draw_equations'/2]).

'$draw_equations'(Names, Equations) :-
    foldl(draw_equation(Names), Equations, Pairs, 0, _),
    draw_bindings(Pairs, []).

% A drawn term is v(Id) or n(Id, Name, Arguments).
draw_equation(Names, A = B, Left-Right, Count0, Count) :-
    draw(Names, A, Left, Count0, Count1),
    draw(Names, B, Right, Count1, Count),
    edge(Left, Right, 'label=" = ", dir=none, style=dotted, constraint=false'),
    (   Left = n(First, _, _), Right = n(Second, _, _)
    ->  format("  { rank=same; ~w; ~w }~n", [First, Second])
    ;   true
    ).

draw(Names, Term, Node, Count0, Count) :-
    (   var(Term)
    ->  once(( nth0(Index, Names, Name = Variable), Variable == Term )),
        atom_concat(v, Index, Id),
        Node = v(Id),
        Count = Count0,
        node(Id, Name, 'shape=circle, style=filled, fillcolor="#dbeafe"')
    ;   Term =.. [Name|Arguments],
        format(atom(Id), "n~d", [Count0]),
        '$term_text'(Name, 1200, [], Label),
        node(Id, Label, 'shape=box'),
        Count1 is Count0 + 1,
        foldl(draw(Names), Arguments, Children, Count1, Count),
        Node = n(Id, Name, Children),
        forall(nth1(Position, Children, Child),
               ( format(atom(How), "label=\" ~d\"", [Position]), edge(Node, Child, How) ))
    ).

node(Id, Label, How) :-
    format("  ~w [~w, label=", [Id, How]), '$write_quoted'(dot, Label), format("];~n").
edge(From, To, How) :- arg(1, From, A), arg(1, To, B), format("  ~w -> ~w [~w];~n", [A, B, How]).

% Unifies the drawn nodes, and draws each binding, up to a clash or a cycle. Links holds Id-Node for
% each bound variable, and met(Id, Id) for each pair of compounds that has been taken apart.
draw_bindings([], _).
draw_bindings([A0-B0|Pairs], Links) :-
    resolved(A0, Links, A1),
    resolved(B0, Links, B1),
    ( B1 = v(_), A1 \= v(_) -> A-B = B1-A1 ; A-B = A1-B1 ),
    arg(1, A, Id),
    arg(1, B, OtherId),
    (   ( Id == OtherId ; memberchk(met(Id, OtherId), Links) )
    ->  draw_bindings(Pairs, Links)
    ;   A = v(_), reaches([B], A, Links, [])
    ->  fault(A, B, 'label=" occurs", style=dashed')
    ;   A = v(_)
    ->  edge(A, B, 'color=blue, style=dashed, constraint=false'),
        draw_bindings(Pairs, [Id-B|Links])
    ;   A = n(_, Name, As), B = n(_, Other, Bs), Name == Other, pairs_keys_values(Inner, As, Bs)
    ->  append(Inner, Pairs, More),
        draw_bindings(More, [met(Id, OtherId)|Links])
    ;   fault(A, B, 'label=" clash", dir=both')
    ).

fault(A, B, How) :-
    atom_concat(How, ', color=red, fontcolor=red, penwidth=2, constraint=false', Red),
    edge(A, B, Red),
    forall(( member(Node, [A, B]), arg(1, Node, Id) ), format("  ~w [color=red];~n", [Id])).

resolved(Node, Links, End) :-
    arg(1, Node, Id),
    ( Node = v(_), memberchk(Id-Next, Links) -> resolved(Next, Links, End) ; End = Node ).

reaches([Node0|Nodes], Target, Links, Seen) :-
    resolved(Node0, Links, Node),
    (   Node == Target -> true
    ;   Node = n(Id, _, Children), \+ memberchk(Id, Seen)
    ->  append(Children, Nodes, More), reaches(More, Target, Links, [Id|Seen])
    ;   reaches(Nodes, Target, Links, Seen)
    ).
