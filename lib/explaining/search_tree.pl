% The SLD tree: an observer that records a node for each list of goals. Its state is
% s(Node, Depth, Names, Unbound), with the named variables that were unbound at that node.
:- module(search_tree, ['$search_tree'/5]).

:- dynamic node/2,      % node(Id, Goals)
           edge/4,      % edge(Parent, Child, Label, Unifier), in order
           untaken/2,   % untaken(Parent, Label): a branch that has not been entered yet
           ending/2.    % ending(Id, How)

% Tree is node(Goals, Ending, Branches), and a branch is branch(Label, Unifier, Tree), all as text.
'$search_tree'(Goal, Given, Depth, Size, Tree) :-
    strip_module(Goal, _, Plain),
    '$complete_names'(Plain, Given, Names),
    conjuncts(Plain, Goals, []),
    shown(Goals, 12, Shown),
    setup_call_cleanup(forget_all,
                       (   new_node(Shown, Names, Root),
                           explore(Goal, Given, bounds(Depth, Size), s(Root, 0, Names, Names)),
                           subtree(Root, Tree)
                       ),
                       forget_all).

forget_all :-
    maplist(retractall, [node(_, _), edge(_, _, _, _), untaken(_, _), ending(_, _)]),
    set_flag('$tree_size', 0).

explore(Goal, Given, Bounds, State) :-
    Bounds = bounds(_, Size),
    Steps is max(Size, 1000) * 500,
    Observer = '$search_tree':observe(Bounds),
    forall('$interpret'(Goal, Observer, Steps, State, Outcome), note(Outcome, Given)).

% After an exception or a stop, the branches that were still open were not cut, only never reached.
note(proved(s(Leaf, _, Names, _), _), Given) :-
    unifier_text(Given, Names, Answer),
    assertz(ending(Leaf, success(Answer))).
note(raised(Ball, _, _), _) :-
    nb_getval('$tree_node', Last),
    '$ball_text'(Ball, Text),
    retractall(ending(Last, _)),
    assertz(ending(Last, exception(Text))),
    abandon(Last, none, drop).
note(stopped(_), _) :-
    nb_getval('$tree_node', Last),
    assertz(ending(Last, cut_off)),
    abandon(Last, none, mark).

abandon(Top, Top, _) :- !.
abandon(Id, Top, How) :-
    ( untaken(Id, _), How == mark -> assertz(ending(Id, cut_off)) ; true ),
    retractall(untaken(Id, _)),
    ( edge(Parent, Id, _, _) -> abandon(Parent, Top, How) ; true ).

observe(_, Event) :- is_aside(Event), !,
    '$unobserved'(Event).
observe(_, call(_, _, s(Id, _, _, _), none)) :- !,
    nb_setval('$tree_node', Id).
observe(_, raise(_, _, s(Id, _, _, _), Ball)) :- !,
    '$ball_text'(Ball, Text),
    assertz(ending(Id, exception(Text))).
observe(_, fork(s(Id, _, _, _))) :- !,
    assertz(untaken(Id, left)),
    assertz(untaken(Id, right)).
observe(_, otherwise(s(Id, _, _, _))) :- is_unfinished(Id), !,
    % The condition may have an answer below the bound, and then this branch is never taken.
    nb_setval('$tree_node', Id),
    '$stop_run'([]).
observe(Bounds, step(Label, at(_, Rest, _, _), Goals, S0, S)) :- !,
    (   Label == recovery
    ->  nb_getval('$tree_node', Thrower),
        arg(1, S0, Catcher),
        abandon(Thrower, Catcher, drop)
    ;   true
    ),
    descend(Bounds, Label, [], [Goals|Rest], S0, S).
observe(Bounds, clause(Goal, Home, at(_, Rest, _, _), _, Body, Origin, none, S0, S)) :- !,
    S0 = s(Id, Depth, Names, _),
    findall(Match, limit(1000, '$clause'(Home:Goal, _, Match)), Matches),
    forall(member(Match, Matches), assertz(untaken(Id, Match))),
    % At the bound on depth, each clause is only searched for a cut. Too many count as having one.
    (   Bounds = bounds(Limit, _), Depth >= Limit, length(Matches, 1000)
    ->  descend(Bounds, none, [], [!], S0, S)
    ;   true
    ),
    % The head is fetched unbound, so that its variables can be named before it is unified.
    '$matching_clause'(Home:Goal, Head, Body, Origin, _),
    term_variables(Head-Body, Variables),
    Suffix is Depth + 1,
    foldl(renamed(Suffix, Names), Variables, Fresh, 0, _),
    Head = Goal,
    descend(Bounds, Origin, Fresh, [Body|Rest], S0, S).
observe(_, Event) :-
    '$unobserved'(Event).

is_unfinished(Id) :- ( ending(Id, cut_off) ; edge(Id, Child, _, _), is_unfinished(Child) ), !.

is_aside(call(_, _, aside, _)).
is_aside(raise(_, _, aside, _)).
is_aside(fork(aside)).
is_aside(step(_, _, _, aside, _)).
is_aside(clause(_, _, _, _, _, _, _, aside, _)).

renamed(Suffix, Taken, Variable, Name = Variable, From, Next) :-
    between(From, inf, Number),
    ( Number < 26 -> Format = "~w~d" ; Format = "~w_~d" ),
    format(atom(Name), Format, ['$VAR'(Number), Suffix]),
    \+ memberchk(Name = _, Taken), !,
    Next is Number + 1.

% A branch that is too deep is left for the next one, unless a cut in it might have removed that.
descend(bounds(Limit, _), _, _, Goals, s(Parent, Depth, _, _), _) :- Depth >= Limit, !,
    nb_setval('$tree_node', Parent),
    retractall(untaken(Parent, _)),
    assertz(ending(Parent, cut_off)),
    has_cut(Goals),
    '$stop_run'([]).
descend(bounds(_, Size), Label, Fresh, Goals, s(Parent, Depth, Names0, Unbound0), State) :-
    nb_setval('$tree_node', Parent),
    Deeper is Depth + 1,
    append(Names0, Fresh, Given),
    foldl(conjuncts, Goals, List, []),
    shown(List, 12, Shown),
    '$complete_names'(Shown, Given, Names),
    append(Unbound0, Fresh, Before),
    unifier_text(Before, Names, Unifier),
    include(is_own_name(Names), Names, Unbound),
    ( get_flag('$tree_size', Count), Count < Size -> true ; '$stop_run'([]) ),
    new_node(Shown, Names, Id),
    ignore(retract(untaken(Parent, Label))),
    assertz(edge(Parent, Id, Label, Unifier)),
    State = s(Id, Deeper, Names, Unbound).

has_cut(Goals) :-
    member(Goal, Goals),
    nonvar(Goal),
    (   Goal == !
    ;   '$is_control_construct'(Goal), Goal =.. [_|Parts], has_cut(Parts)
    ), !.

is_own_name(Names, Name = Variable) :-
    var(Variable),
    member(First = Other, Names),
    Other == Variable, !,
    First == Name.

new_node(Goals, Names, Id) :-
    flag('$tree_size', Id, Id + 1),
    maplist(text(Names), Goals, Texts),
    atomics_to_string(Texts, ', ', Text),
    assertz(node(Id, Text)),
    nb_setval('$tree_node', Id).

conjuncts(Goal) -->
    (   { Goal == true }
    ->  []
    ;   { nonvar(Goal), Goal = (A, B) }
    ->  conjuncts(A), conjuncts(B)
    ;   [Goal]
    ).

% The first few of some terms, each made short.
shown([], _, []).
shown([Term|Terms], Room, [Short|Shorts]) :-
    (   Room =< 0
    ->  Short = '...',
        Shorts = []
    ;   '$short'(Term, Short),
        '$abridged'(Short, 100, _, Left),
        Less is Room - 1 - (100 - Left) // 15,
        shown(Terms, Less, Shorts)
    ).

text(Names, Term, Text) :- '$term_text'(Term, 999, Names, Text).

unifier_text(Before, Names0, Text) :-
    exclude(is_own_name(Names0), Before, Bound),
    shown(Bound, 12, Shown),
    '$complete_names'(Shown, Names0, Names),
    maplist(binding_text(Names), Shown, Texts),
    atomics_to_string(Texts, ', ', Text).

binding_text(Names, Binding, Text) :-
    (   Binding = (Name = Value)
    ->  '$term_text'(Value, 699, Names, Right),
        format(string(Text), "~w = ~w", [Name, Right])
    ;   Text = "..."
    ).

subtree(Id, node(Goals, Ending, Branches)) :-
    node(Id, Goals),
    findall(branch(Label, Unifier, Tree), ( edge(Id, Child, Label, Unifier), subtree(Child, Tree) ),
            Branches, Pruned),
    findall(branch(Label, "", node("", pruned, [])), limit(20, untaken(Id, Label)), Pruned),
    ( ending(Id, Ending) -> true ; Branches == [] -> Ending = failure ; Ending = none ).
