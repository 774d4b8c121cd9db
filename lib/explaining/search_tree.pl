% The SLD tree: an observer that records a node for each list of goals. Its state is
% s(Node, Depth, Names, Unbound), with the named variables that were unbound at that node.
:- module(search_tree, ['$search_tree'/5]).

:- dynamic node/2,      % node(Id, Goals)
           edge/5,      % edge(Parent, Child, Label, Clause, Unifier), in order
           untaken/2,   % untaken(Parent, Label): a branch that has not been entered yet
           may_redo/0,  % some built-in has left a choice point
           ending/2.    % ending(Id, How)

% Tree is node(Goals, Ending, Branches), and a branch is branch(Label, Clause, Unifier, Tree). The
% goals, the clause and the unifier are text.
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
    maplist(retractall, [node(_, _), edge(_, _, _, _, _), untaken(_, _), may_redo, ending(_, _)]),
    '$reset_probing',
    set_flag('$explain_tree_size', 0).

explore(Goal, Given, Bounds, State) :-
    Bounds = bounds(_, Size),
    Steps is max(Size, 1000) * 500,
    Observer = '$search_tree':observe(Bounds),
    forall('$with_truth'('$interpret'(Goal, Observer, Steps, State, Outcome), Truth),
           note(Outcome, Truth, Given)).

% After an exception or a stop, the branches that were still open were not cut, only never reached.
note(proved(s(Leaf, _, Names, _), _), Truth, Given) :-
    unifier_text(Given, Names, Answer),
    '$reachability'(Reachability),
    ( Truth == true -> Verdict = Reachability ; Verdict = undefined ),
    assertz(ending(Leaf, answer(Verdict, Answer))).
note(proved(aside, _), _, _).  % below the bound on depth
note(raised(Ball, _, _), _, _) :-
    nb_getval('$explain_tree_node', Last),
    '$ball_text'(Ball, Text),
    retractall(ending(Last, _)),
    assertz(ending(Last, exception(Text))),
    abandon(Last, none, drop).
note(stopped(_), _, _) :-
    nb_getval('$explain_tree_node', Last),
    assertz(ending(Last, cut_off)),
    abandon(Last, none, mark).

abandon(Top, Top, _) :- !.
abandon(Id, Top, How) :-
    ( untaken(Id, _), How == mark -> assertz(ending(Id, cut_off)) ; true ),
    retractall(untaken(Id, _)),
    ( edge(Parent, Id, _, _, _) -> abandon(Parent, Top, How) ; true ).

observe(_, Event) :- '$is_probing', !,
    '$probe'(Event).
observe(_, Event) :- is_aside(Event), !,
    '$unobserved'(Event).
observe(_, call(_, _, _, s(Id, _, _, _), none)) :- !,
    nb_setval('$explain_tree_node', Id).
observe(_, raise(s(Id, _, _, _), Ball)) :- !,
    nb_setval('$explain_tree_node', Id),
    '$ball_text'(Ball, Text),
    assertz(ending(Id, exception(Text))).
observe(_, alternative(answers(_), S, S)) :- !,
    ( may_redo -> true ; assertz(may_redo) ).
observe(_, fork(s(Id, _, _, _))) :- !,
    assertz(untaken(Id, left)),
    assertz(untaken(Id, right)).
observe(_, otherwise(s(Id, _, _, _))) :- is_unfinished(Id), !,
    % The condition or guard may hold below the bound, and then this branch is never taken.
    nb_setval('$explain_tree_node', Id),
    '$stop_run'([]).
observe(Bounds, step(Label, Place, Goals, S0, S)) :- !,
    (   Label == recovery
    ->  nb_getval('$explain_tree_node', Thrower),
        arg(1, S0, Catcher),
        abandon(Thrower, Catcher, drop)
    ;   true
    ),
    descend(Bounds, by(Label, "", []), Place, Goals, S0, S).
observe(Bounds, clause(Goal, Home, Place, _, Body, Origin, none, S0, S)) :- !,
    S0 = s(Id, Depth, Names, _),
    findall(Match, limit(1000, '$chosen_clause'(Home:Goal, _, Match)), Matches),
    forall(member(Match, Matches), assertz(untaken(Id, Match))),
    % At the bound on depth, each clause is only searched for a cut. Too many count as having one.
    (   Bounds = bounds(Limit, _), Depth >= Limit, length(Matches, 1000)
    ->  descend(Bounds, none, Place, !, S0, S)
    ;   true
    ),
    % The head is fetched unbound, so that its variables can be named before it is unified.
    '$program_clause'(Home:Goal, Head, Written, Origin, _),
    Suffix is Depth + 1,
    renamed_apart(Origin, Head, Written, Suffix, Names, Fresh, Clause),
    '$fix_reach_of_cuts'(Written, Body),
    Head = Goal,
    descend(Bounds, by(Origin, Clause, Fresh), Place, Body, S0, S).
observe(_, Event) :-
    '$unobserved'(Event).

is_unfinished(Id) :- ( ending(Id, cut_off) ; edge(Id, Child, _, _, _), is_unfinished(Child) ), !.

is_aside(call(_, _, _, aside, _)).
is_aside(raise(aside, _)).
is_aside(alternative(_, aside, _)).
is_aside(fork(aside)).
is_aside(step(_, _, _, aside, _)).
is_aside(clause(_, _, _, _, _, _, _, aside, _)).

% Names the variables of a clause as textbooks do, by their names in the source and the depth. Those
% that were written `_` get no name, and so are left out of the unifier.
renamed_apart(Origin, Head, Body, Suffix, Taken, Fresh, Text) :-
    '$source_names'(Origin, Head, Body, Written),
    partition(subsumes_term('_' = _), Written, Anonymous, Named),
    maplist(arg(2), Written, Known),
    term_variables(Known-Head-Body, Variables),
    append(Known, Nameless, Variables),
    foldl(letter_name(Named), Nameless, Lettered, 0, _),
    append(Named, Lettered, Stems),
    foldl(suffixed(Suffix), Stems, Fresh, Taken, _),
    append(Fresh, Anonymous, Names),
    clause_text(Head, Body, Names, Text).

letter_name(Taken, Variable, Name = Variable, From, Next) :-
    between(From, inf, Number),
    format(atom(Name), "~w", ['$VAR'(Number)]),
    \+ memberchk(Name = _, Taken), !,
    Next is Number + 1.

% X1 at depth 2 is X1_2, and a name that is in use gains an underscore too.
suffixed(Suffix, Stem = Variable, Name = Variable, Taken, [Name = Variable|Taken]) :-
    atomic_list_concat([Stem, Suffix], Name0),
    (   sub_atom(Stem, _, 1, 0, Last), \+ char_type(Last, digit(_)), \+ memberchk(Name0 = _, Taken)
    ->  Name = Name0
    ;   between(1, inf, Count),
        format(atom(Name), "~w~*c~d", [Stem, Count, 0'_, Suffix]),
        \+ memberchk(Name = _, Taken)
    ->  true
    ).

clause_text(Head, Body, Names, Text) :-
    (   Body = '$rule_body'(Guard, Rest)
    ->  goals_text(Names, (Head, Guard), Left),
        ( Rest == true -> Right = true ; goals_text(Names, Rest, Right) ),
        format(string(Text), "~w => ~w.", [Left, Right])
    ;   goals_text(Names, Head, Left),
        goals_text(Names, Body, Right),
        ( Right == "" -> Neck = "" ; Neck = " :- " ),
        format(string(Text), "~w~w~w.", [Left, Neck, Right])
    ).

goals_text(Names, Conjunction, Text) :-
    conjuncts(Conjunction, Goals, []),
    shown(Goals, 12, Shown),
    maplist(text(Names), Shown, Texts),
    atomics_to_string(Texts, ', ', Text).

% A branch that is too deep is left for the next one, unless a cut in it might have removed that.
% If there may be a next one, the search first goes on unseen, to learn whether Prolog gets there.
descend(bounds(Limit, _), _, Place, Goal, s(Parent, Depth, _, _), aside) :- Depth >= Limit, !,
    nb_setval('$explain_tree_node', Parent),
    retractall(untaken(Parent, _)),
    assertz(ending(Parent, cut_off)),
    arg(2, Place, Rest),
    (   has_cut([Goal|Rest]) -> '$stop_run'([])
    ;   ( untaken(_, _) ; may_redo ) -> '$start_probing'(Place)
    ).
descend(bounds(_, Size), by(Label, Clause, Fresh), at(_, Rest, _, _), Goal,
        s(Parent, Depth, Names0, Unbound0), State) :-
    nb_setval('$explain_tree_node', Parent),
    Deeper is Depth + 1,
    append(Names0, Fresh, Given),
    foldl(conjuncts, [Goal|Rest], List, []),
    shown(List, 12, Shown),
    '$complete_names'(Shown, Given, Names),
    append(Unbound0, Fresh, Before),
    unifier_text(Before, Names, Unifier),
    include(is_own_name(Names), Names, Unbound),
    ( get_flag('$explain_tree_size', Count), Count < Size -> true ; '$stop_run'([]) ),
    new_node(Shown, Names, Id),
    ignore(retract(untaken(Parent, Label))),
    assertz(edge(Parent, Id, Label, Clause, Unifier)),
    State = s(Id, Deeper, Names, Unbound).

% A goal that is no body, as a cyclic conjunction is not, raises before it can cut.
has_cut(Goals) :-
    member(Goal, Goals),
    '$fails_on_error'('$body'(Goal, Body)),
    is_or_has_cut(Body), !.

is_or_has_cut(Goal) :-
    (   ( Goal == ! ; Goal == ($) ; Goal = '$rule_body'(_, _) )
    ;   '$is_control_construct'(Goal), arg(_, Goal, Part), is_or_has_cut(Part)
    ).

is_own_name(Names, Name = Variable) :-
    var(Variable),
    member(First = Other, Names),
    Other == Variable, !,
    First == Name.

new_node(Goals, Names, Id) :-
    flag('$explain_tree_size', Id, Id + 1),
    maplist(text(Names), Goals, Texts),
    atomics_to_string(Texts, ', ', Text),
    assertz(node(Id, Text)),
    nb_setval('$explain_tree_node', Id).

% Only the first few are ever shown, and a conjunction may be cyclic, so only so many are split.
conjuncts(Goal) --> conjuncts(Goal, 1000, _).

conjuncts(Goal, Room0, Room) -->
    (   { Goal == true }
    ->  { Room = Room0 }
    ;   { Room0 > 0, nonvar(Goal), Goal = (A, B) }
    ->  { Room1 is Room0 - 1 },
        conjuncts(A, Room1, Room2), conjuncts(B, Room2, Room)
    ;   { Room0 > 0, nonvar(Goal), Goal = '$rule_body'(Guard, Body) }
    ->  conjuncts((Guard, !, Body), Room0, Room)
    ;   [Goal], { Room = Room0 }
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
    append(Names0, Bound, Taken),
    '$complete_names'(Shown, Taken, Names),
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
    findall(branch(Label, Clause, Unifier, Tree),
            ( edge(Id, Child, Label, Clause, Unifier), subtree(Child, Tree) ),
            Branches, Pruned),
    findall(branch(Label, "", "", node("", pruned, [])), limit(20, untaken(Id, Label)), Pruned),
    ( ending(Id, Ending) -> true ; Branches == [] -> Ending = failure ; Ending = none ).
