% What `mgu --unify` prints: the unifier or the reason, the steps, and the picture.
:- module(unify_report, ['$unify_report'/4]).

'$unify_report'(Term, Names, Options, Holds) :-
    '$complete_names'(Term, Names, AllNames),
    equations(AllNames, Term, Equations, []),
    option(format(Format), Options, text),
    option(steps(Algorithm), Options, none),
    option(max_nodes(Size), Options, 20000),
    maplist(sides, Equations, Lefts, Rights),
    Left =.. [equations|Lefts],
    Right =.. [equations|Rights],
    (   mgu(Left, Right, Unifier)
    ->  Holds = true,
        in_order_of(AllNames, Unifier, Ordered),
        Outcome = unifier(Ordered)
    ;   Holds = false,
        unification_failure(Left, Right, Outcome)
    ),
    steps(Algorithm, Equations, Size, Steps, Complete),
    report(Format, shown(AllNames, Size, Algorithm), Equations, Steps-Complete, Outcome).

equations(Names, Term) -->
    (   { nonvar(Term), Term = (First, Rest) } -> equations(Names, First), equations(Names, Rest)
    ;   { nonvar(Term), Term = (_ = _) } -> [Term]
    ;   { maplist(show_name, Names), type_error(equation, Term) }
    ).

show_name(Name = '$VAR'(Name)).

sides(A = B, A, B).

in_order_of(Names, Unifier, Ordered) :-
    maplist(arg(2), Names, Variables),
    apply_substitution(Unifier, Variables, Values),
    maplist(sides, All, Variables, Values),
    exclude(is_trivial, All, Ordered).

is_trivial(A = B) :- A == B.

% As many steps as fit in Size nodes of text.
steps(none, _, _, [], true) :- !.
steps(Algorithm, Equations, Size, Steps, Complete) :-
    '$abridged'(Equations, Size, _, Left),
    Most is max(4 * Size // max(Size - Left, 40), 1),
    length(Room, Most),
    append(Room, full, List),
    '$solve_in_steps'(Algorithm, Equations, Result, List, _),
    fitting(Room, Size, Steps, Fits),
    ( Result == stopped -> Complete = false ; Complete = Fits ).

fitting([], _, [], true).
fitting([Step|Others], Size, Steps, Fits) :-
    (   var(Step) -> Steps = [], Fits = true
    ;   size_left(Step, Size, Left) -> Steps = [Step|More], fitting(Others, Left, More, Fits)
    ;   Steps = [], Fits = false
    ).

size_left(Term, Size0, Size) :- '$abridged'(Term, Size0, _, Size), Size >= 0.

text_of(shown(Names, Size, _), Term, Text) :-
    '$abridged'(Term, Size, Short, _),
    '$term_text'(Short, 699, Names, Plain),
    (   atom(Term), current_op(_, _, Term), Term \== (','), \+ string_concat("(", _, Plain)
    ->  format(string(Text), "(~w)", [Plain])
    ;   Text = Plain
    ).

equation_text(Shown, A = B, Text) :-
    maplist(text_of(Shown), [A, B], Sides),
    format(string(Text), "~w = ~w", Sides).

joined(Texts, Text) :- ( Texts == [] -> Text = "none" ; atomics_to_string(Texts, ', ', Text) ).

% ---- Text

report(text, Shown, Equations, Steps-Complete, Outcome) :-
    Shown = shown(_, Size, _),
    foldl(write_step(Shown), Steps, 1, _),
    ( Complete == true -> true ; cut_off_note(steps, Size) ),
    write_outcome(Outcome, Shown, Equations).

% ---- JSON

report(json, Shown, _, Steps-Complete, Outcome) :-
    Shown = shown(_, Size, Algorithm),
    (   Outcome = unifier(Bindings)
    ->  fitting(Bindings, Size, Fitting, Whole),
        bindings_json(Shown, Fitting, Object),
        Members = [unifiable-true, mgu-Object|Later]
    ;   Outcome =.. [Reason, [_|Path], A, B],
        maplist(text_of(Shown), [A, B], Terms),
        ( size_left(A-B, Size, _) -> Whole = true ; Whole = false ),
        Members = [unifiable-false, reason-Reason, path-Path, terms-Terms|Later]
    ),
    maplist(step_json(Shown), Steps, Objects),
    ( Algorithm == none -> Later = Last ; Later = [steps-Objects|Last] ),
    ( Whole-Complete == true-true -> Last = [] ; Last = [cut_off-Size] ),
    '$write_json'(json(Members)),
    nl.

% ---- Graphviz: the terms as one graph, with a node for each variable.

report(dot, Shown, Equations, _, Outcome) :-
    Shown = shown(Names, Size, _),
    '$start_graph'(unification),
    format("  graph [nodesep=0.5, ranksep=0.6];~n  node [width=0.4, height=0.35];~n"),
    Budget is max(Size // 40, 10),
    '$abridged'(Equations, Budget, Short, Left),
    ( Left >= 0 -> Drawn = Equations, Note = "" ; drawable(Short, Drawn), Note = " (cut off)" ),
    foldl(draw_equation(Names), Drawn, Pairs, 0, _),
    draw_bindings(Pairs, []),
    caption(Outcome, Names, Equations, Line),
    string_concat(Line, Note, Caption),
    write('  label='), '$write_quoted'(dot, Caption), format(";~n}~n").

caption(unifier(Bindings), _, _, "The terms unify.\n") :- \+ size_left(Bindings, 100, _), !.
caption(Outcome, Names, Equations, Text) :-
    with_output_to(string(Text), write_outcome(Outcome, shown(Names, 100, none), Equations)).

drawable(List, Equations) :-
    (   nonvar(List), List = [A = B|Rest]
    ->  Equations = [A = B|More], drawable(Rest, More)
    ;   Equations = []
    ).

cut_off_note(What, Size) :-
    format("... cut off: the ~w would pass ~d symbols; --max-nodes raises that~n", [What, Size]).

write_outcome(unifier(Bindings), Shown, _) :- !,
    Shown = shown(_, Size, _),
    fitting(Bindings, Size, Fitting, Whole),
    maplist(equation_text(Shown), Fitting, Texts),
    ( Bindings == [] -> writeln(true) ; Texts == [] -> true ; joined(Texts, Text), writeln(Text) ),
    ( Whole == true -> true ; cut_off_note(unifier, Size) ).
write_outcome(Failure, shown(Names, _, _), Equations) :-
    Failure =.. [Reason, [Number|Path], A, B],
    write('false: '),
    ( Equations = [_] -> true ; format("in equation ~d, ", [Number]) ),
    write_place(Path),
    maplist(text_of(shown(Names, 200, none)), [A, B], Texts),
    ( Reason == clash -> format("~w and ~w differ~n", Texts) ; format("~w occurs in ~w~n", Texts) ).

write_place([]) :- !.
write_place(Path) :- length(Path, Depth), Depth > 8, !, format("at depth ~d, ", [Depth]).
write_place(Path) :-
    reverse(Path, Outward),
    atomic_list_concat(Outward, ' of argument ', Place),
    format("at argument ~w, ", [Place]).

write_step(Shown, step(Rule, Equation, Pending, Bindings), Number, Next) :-
    (   Shown = shown(_, _, recursive)
    ->  maplist(list_equation_text(Shown), [Equation|Pending], [Text|Waiting]),
        maplist(slash_binding_text(Shown), Bindings, Bound),
        atomic_list_concat(Bound, ', ', Inside),
        format(string(Theta), "{~w}", [Inside])
    ;   maplist(equation_text(Shown), [Equation|Pending], [Text|Waiting]),
        maplist(equation_text(Shown), Bindings, Bound),
        joined(Bound, Theta)
    ),
    joined(Waiting, Stack),
    format("~d.~t~5|~w~t~16|~w~n", [Number, Rule, Text]),
    format("     pending:   ~w~n     bindings:  ~w~n", [Stack, Theta]),
    Next is Number + 1.

list_text(Shown, Term, Text) :-
    (   compound(Term)
    ->  Term =.. Symbols,
        symbols_text(Shown, Symbols, Text)
    ;   Shown = shown(Names, _, _),
        '$term_text'(Term, 1200, Names, Text)
    ).

symbols_text(Shown, Symbols, Text) :-
    maplist(list_text(Shown), Symbols, Texts),
    atomic_list_concat(Texts, ' ', Inside),
    format(string(Text), "(~w)", [Inside]).

list_equation_text(Shown, rests(As, Bs), Text) :-
    maplist(symbols_text(Shown), [As, Bs], Sides), sformat(Text, "~w = ~w", Sides).
list_equation_text(Shown, A = B, Text) :-
    maplist(list_text(Shown), [A, B], Sides), sformat(Text, "~w = ~w", Sides).
slash_binding_text(Shown, X = T, Text) :-
    maplist(list_text(Shown), [T, X], Sides), sformat(Text, "~w/~w", Sides).

bindings_json(Shown, Bindings, json(Members)) :- maplist(binding_member(Shown), Bindings, Members).

binding_member(Shown, Variable = Value, Name-Text) :-
    maplist(text_of(Shown), [Variable, Value], [Name, Text]).

step_json(Shown, Step, json([rule-Rule, equation-Text, pending-Waiting, bindings-Object])) :-
    '$plain_step'(Step, step(Rule, Equation, Pending, Bindings)),
    maplist(equation_text(Shown), [Equation|Pending], [Text|Waiting]),
    bindings_json(Shown, Bindings, Object).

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
