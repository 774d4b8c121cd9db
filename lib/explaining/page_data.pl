% The JSON that the scripts of `mgu --html` read. interp/cli/page/data.js has its types. It is no
% interface for other programs: it changes with the page.
:- module(page_data, ['$write_outline_page'/3, '$step_places'/4, '$term_nodes'/3]).

most_lines_to_show_whole(2000).
lines_around_a_clause(3).

% ---- Proofs, failures and search trees. The rows are flat, so that depth costs a browser nothing.

'$write_outline_page'(Question, Query, Item) :-
    phrase(rows(0, Item), Rows),
    findall(File-(Line-Last),
            ( member(json(Row), Rows), subset([file-File, line-Line, last-Last], Row) ),
            Found),
    sort(Found, Used),
    group_pairs_by_key(Used, Files),
    convlist(source, Files, Sources),
    text_to_string(Query, Text),
    '$write_json'(json([question-Question, query-Text, rows-Rows, sources-Sources])).

rows(Depth, item(Kind, Line, Members, Children)) -->
    { (   Kind = branch(By, _)
      ->  Own = [kind-"node", edge-By]
      ;   atom_string(Kind, Name), Own = [kind-Name]
      ),
      last_line(Kind, Members, Last),
      append([[depth-Depth, text-Line|Own], Members, Last], Row),
      Deeper is Depth + 1 },
    [json(Row)],
    foldl(rows(Deeper), Children).

last_line(Kind, Members, Last) :-
    (   memberchk(file-Name, Members), memberchk(line-First, Members)
    ->  atom_string(File, Name),
        ( Kind == discarded -> Line = First ; '$last_line'(File:First, Line) ),
        Last = [last-Line]
    ;   Last = []
    ).

% Of a long file, only the clauses in use are shown.
source(Name-Ranges, json([name-Name, lines-Shown])) :-
    atom_string(File, Name),
    '$source_text'(File, Text),
    split_string(Text, "\n", "", All),
    ( append(Lines, [""], All) -> true ; Lines = All ),
    length(Lines, Count),
    most_lines_to_show_whole(Most),
    ( Count =< Most -> Wanted = [1-Count] ; Wanted = Ranges ),
    phrase(lines_near(Wanted, 1, Lines), Shown).

lines_near([], _, _) --> [].
lines_near([First-Last|Ranges], Number, Lines) -->
    { lines_around_a_clause(Margin), Next is Number + 1 },
    (   { Lines = [Line|Later], Number =< Last + Margin }
    ->  ( { Number >= First - Margin } -> { excerpt(Line, Text) }, [[Number, Text]] ; [] ),
        lines_near([First-Last|Ranges], Next, Later)
    ;   lines_near(Ranges, Number, Lines)
    ).

excerpt(Line, Text) :-
    (   sub_string(Line, 0, 1000, After, Start), After > 0 -> string_concat(Start, "...", Text)
    ;   string_concat(Text, "\r", Line) -> true
    ;   Text = Line
    ).

% ---- Unification

% A term as [Label, Arity] for each symbol, parents first. A variable's arity is -1.
'$term_nodes'(Names, Term, Nodes) :- phrase(nodes(Names, Term), Nodes).

nodes(Names, Term) -->
    (   { compound(Term) }
    ->  { Term =.. [Name|Arguments],
          length(Arguments, Arity),
          '$term_text'(Name, 1200, [], Label) },
        [[Label, Arity]],
        foldl(nodes(Names), Arguments)
    ;   { '$term_text'(Term, 1200, Names, Label), ( var(Term) -> Arity = -1 ; Arity = 0 ) },
        [[Label, Arity]]
    ).

% Where in the two terms each step of an algorithm works. The steps do not say, but each takes the
% first of a stack of equations, so a stack of their places is kept beside it. A place is
% Path-From. Path is the equation's number and then argument numbers, the last first. From is -1
% for the whole terms there, 0 for their functors, and N for the rest of them from argument N on.
'$step_places'(Algorithm, Equations, Steps, Places) :-
    findall([Number]-(-1), nth1(Number, Equations, _), All),
    (   Algorithm == recursive, All = [_, _|_]
    ->  Stack = [[]-1]
    ;   Algorithm == herbrand, Steps = [step(_, First, _, _)|_]
    ->  once(( append(_, [Equation|Later], Equations), Equation == First )),
        last_of(All, [Equation|Later], Stack)
    ;   Stack = All
    ),
    foldl(step_place(Algorithm), Steps, Places, Stack, _).

step_place(recursive, step(Rule, _, _, _), Place, [Place|Rest], Stack) :- !,
    (   Rule == apply -> Stack = [Place|Rest]
    ;   Rule == decompose -> halves(Place, First, Others), Stack = [First, Others, Place|Rest]
    ;   Stack = Rest
    ).
step_place(_, step(Rule, Left = _, Pending, _), Path-From, [Path-From|Rest], Stack) :-
    (   Rule == decompose
    ->  functor(Left, _, Arity),
        numlist(1, Arity, Numbers),
        maplist(argument_place(Path), Numbers, Arguments),
        append(Arguments, Rest, All)
    ;   All = [Path-From|Rest]
    ),
    last_of(All, Pending, Stack).

argument_place(Path, Number, [Number|Path]-(-1)).

% A list of symbols is its first and its rest. The whole waits below them, to be composed.
halves(Path-From, First, Path-Next) :-
    (   From < 0 -> First = Path-0, Next = 1
    ;   argument_place(Path, From, First), Next is From + 1
    ).

% As many of the last items of a list as another has.
last_of(List, Other, Last) :-
    length(List, Length),
    length(Other, Kept),
    Dropped is Length - Kept,
    length(Front, Dropped),
    append(Front, Last, List).
