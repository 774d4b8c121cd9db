% What `mgu --unify` prints: the unifier or the reason, the steps, the picture and the page.
:- module(unify_report, ['$unify_report'/4]).

'$unify_report'(Term, Names, Options, Holds) :-
    '$complete_names'(Term, Names, AllNames),
    equations(AllNames, Term, Equations, []),
    option(format(Format), Options, text),
    option(steps(Algorithm), Options, none),
    ( Format == page -> Usual = 100000 ; Usual = 20000 ),
    option(max_nodes(Size), Options, Usual),
    as_two_terms(Equations, Left, Right),
    (   mgu(Left, Right, Unifier)
    ->  Holds = true,
        in_order_of(AllNames, Unifier, Ordered),
        Outcome = unifier(Ordered)
    ;   Holds = false,
        unification_failure(Left, Right, Outcome)
    ),
    steps(Algorithm, Equations, Size, Steps, Complete),
    report(Format, shown(AllNames, Size, Algorithm), Equations, Steps-Complete, Outcome).

as_two_terms(Equations, Left, Right) :-
    maplist(sides, Equations, Lefts, Rights),
    Left =.. [equations|Lefts],
    Right =.. [equations|Rights].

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

% What the unifier makes of both sides of each equation. It fails if that is too large to show.
instance_text(Shown, Equations, Bindings, Text) :-
    maplist(arg(1), Equations, Lefts),
    apply_substitution(Bindings, Lefts, Instances),
    arg(2, Shown, Size),
    size_left(Instances, Size, _),
    maplist(text_of(Shown), Instances, Texts),
    joined(Texts, Text).

% ---- Text

report(text, Shown, Equations, Steps-Complete, Outcome) :-
    Shown = shown(_, Size, Algorithm),
    foldl(write_step(Shown), Steps, 1, _),
    ( Complete == true -> true ; cut_off_note(steps, Size) ),
    write_outcome(Outcome, Shown, Equations),
    (   Algorithm \== none, Outcome = unifier(Bindings),
        instance_text(Shown, Equations, Bindings, Instance)
    ->  format("common instance: ~w~n", [Instance])
    ;   true
    ).

% ---- JSON

report(json, Shown, Equations, Steps-Complete, Outcome) :-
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
    (   Outcome = unifier(_), instance_text(Shown, Equations, Bindings, Instance)
    ->  Last = [instance-Instance|End]
    ;   Last = End
    ),
    ( Whole-Complete == true-true -> End = [] ; End = [cut_off-Size] ),
    '$write_json'(json(Members)),
    nl.

% ---- Graphviz

report(dot, Shown, Equations, _, Outcome) :-
    Shown = shown(Names, Size, _),
    '$start_graph'(unification),
    format("  graph [nodesep=0.5, ranksep=0.6];~n  node [width=0.4, height=0.35];~n"),
    Budget is max(Size // 40, 10),
    '$abridged'(Equations, Budget, Short, Left),
    ( Left >= 0 -> Drawn = Equations, Note = "" ; drawable(Short, Drawn), Note = " (cut off)" ),
    '$draw_equations'(Names, Drawn),
    caption(Outcome, Names, Equations, Line),
    string_concat(Line, Note, Caption),
    write('  label='), '$write_quoted'(dot, Caption), format(";~n}~n").

% ---- The page, which has all three algorithms

report(page, shown(Names, Size, Chosen), Equations, _, Outcome) :-
    as_two_terms(Equations, Left, Right),
    Shown = shown(Names, Size, none),
    maplist(page_tree(Shown), [Left, Right], Trees),
    maplist(equation_text(shown(Names, 60, none)), Equations, Texts),
    joined(Texts, Query),
    ( Chosen == none -> First = herbrand ; First = Chosen ),
    maplist(page_run(Shown, Equations, Outcome), [herbrand, stack, recursive], Runs),
    '$write_json'(json([question-unify, query-Query, trees-Trees, first-First, runs-Runs])).

page_run(shown(Names, Size, _), Equations, Outcome, Algorithm,
         json([name-Algorithm, steps-Objects, complete-Complete|End])) :-
    Shown = shown(Names, Size, Algorithm),
    steps(Algorithm, Equations, Size, Steps, Complete),
    '$step_places'(Algorithm, Equations, Steps, Places),
    maplist(page_step(Shown), Steps, Places, Objects),
    % Where two variables meet, an algorithm may bind the other one than the engine does.
    (   Outcome = unifier(_), Complete == true, last(Steps, step(_, _, _, Own))
    ->  Result = unifier(Own)
    ;   Result = Outcome
    ),
    page_end(Result, Shown, Equations, End).

page_end(unifier(Bindings), Shown, Equations, [unifier-Objects, verdict-Verdict]) :- !,
    arg(2, Shown, Size),
    fitting(Bindings, Size, Fitting, _),
    maplist(page_binding(Shown), Fitting, Objects),
    ( instance_text(Shown, Equations, Bindings, Verdict) -> true ; Verdict = "too large to show" ).
page_end(Failure, Shown, Equations, [verdict-Verdict]) :-
    with_output_to(string(Line), write_outcome(Failure, Shown, Equations)),
    string_concat("false: ", Reason, Line),
    string_concat(Verdict, "\n", Reason).

page_step(Shown, step(Rule, Equation, Pending, Bindings), Inward-From,
          json([rule-Rule, equation-Text, pending-Waiting, bindings-Objects, path-Path,
                from-From])) :-
    maplist(step_equation_text(Shown), [Equation|Pending], [Text|Waiting]),
    maplist(page_binding(Shown), Bindings, Objects),
    reverse(Inward, Path).

page_binding(Shown, Variable = Value, json([name-Name, text-Text, tree-Tree])) :-
    text_of(Shown, Variable, Name),
    step_binding_text(Shown, Variable = Value, Text),
    page_tree(Shown, Value, Tree).

page_tree(shown(Names, Size, _), Term, Nodes) :-
    '$abridged'(Term, Size, Short, _),
    '$term_nodes'(Names, Short, Nodes).

% ---- Parts of those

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
    write_place(Equations, Path),
    maplist(text_of(shown(Names, 200, none)), [A, B], Texts),
    ( Reason == clash -> format("~w and ~w differ~n", Texts) ; format("~w occurs in ~w~n", Texts) ).

write_place(_, []) :- !.
write_place(Equations, Path) :-
    % The path may lead through variables, so it is followed once they are bound.
    as_two_terms(Equations, Left0, Right0),
    copy_term_nat(Left0-Right0, Left-Right),
    '$mismatch'(Left, Right, true, at([Number|_], _, _)),
    arg(Number, Left, Term),
    place_words(Path, Term, 0, Inward),
    (   length(Inward, Count), Count > 8
    ->  length(Path, Depth), format("at depth ~d, ", [Depth])
    ;   reverse(Inward, Outward),
        atomic_list_concat(Outward, ' of ', Place),
        format("at ~w, ", [Place])
    ).

% Passed counts the elements of a list that the path has just gone by.
place_words(Path, Term, Passed, Words) :-
    (   Path = [Number|Rest], Term = [First|Tail]
    ->  Nth is Passed + 1,
        (   Number =:= 2
        ->  place_words(Rest, Tail, Nth, Words)
        ;   format(atom(Word), "element ~d", [Nth]),
            Words = [Word|More],
            place_words(Rest, First, 0, More)
        )
    ;   Passed > 0
    ->  format(atom(Word), "the tail after element ~d", [Passed]),
        Words = [Word|More],
        place_words(Path, Term, 0, More)
    ;   Path = [Number|Rest]
    ->  format(atom(Word), "argument ~d", [Number]),
        Words = [Word|More],
        arg(Number, Term, Argument),
        place_words(Rest, Argument, 0, More)
    ;   Words = []
    ).

write_step(Shown, step(Rule, Equation, Pending, Bindings), Number, Next) :-
    maplist(step_equation_text(Shown), [Equation|Pending], [Text|Waiting]),
    maplist(step_binding_text(Shown), Bindings, Bound),
    (   arg(3, Shown, recursive)
    ->  atomic_list_concat(Bound, ', ', Inside),
        format(string(Theta), "{~w}", [Inside])
    ;   joined(Bound, Theta)
    ),
    joined(Waiting, Stack),
    format("~d.~t~5|~w~t~16|~w~n", [Number, Rule, Text]),
    format("     pending:   ~w~n     bindings:  ~w~n", [Stack, Theta]),
    Next is Number + 1.

% The recursive algorithm has a notation of its own.
step_equation_text(Shown, Equation, Text) :-
    (   arg(3, Shown, recursive)
    ->  list_equation_text(Shown, Equation, Text)
    ;   equation_text(Shown, Equation, Text)
    ).

step_binding_text(Shown, Binding, Text) :-
    (   arg(3, Shown, recursive)
    ->  slash_binding_text(Shown, Binding, Text)
    ;   equation_text(Shown, Binding, Text)
    ).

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
