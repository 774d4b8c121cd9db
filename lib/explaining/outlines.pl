% Writes the outline of an explanation as text, JSON or Graphviz, or has it written for a page.
% An outline is item(Kind, Line, Members, Children), where Members are its JSON's Name-Value.
:- module(outlines, ['$write_outline'/2]).

'$write_outline'(text, Item) :- write_text(Item, 0).
'$write_outline'(json, Item) :- as_json(Item, Object), '$write_json'(Object), nl.
'$write_outline'(page(Question, Query), Item) :- '$write_outline_page'(Question, Query, Item).
'$write_outline'(dot, Item) :-
    '$start_graph'(explanation),
    format("  graph [ordering=out];~n"),
    write_dot(Item, 0, _),
    format("}~n").

write_text(item(Kind, Line, Members, Children), Indent) :-
    ( memberchk(clause-Clause, Members) -> tab(Indent), format("% ~w~n", [Clause]) ; true ),
    tab(Indent),
    ( Kind = branch(By, Unifier) -> edge_text(By, Unifier, Edge), format("~w -> ", [Edge]) ; true ),
    writeln(Line),
    Deeper is Indent + 2,
    forall(member(Child, Children), write_text(Child, Deeper)).

as_json(item(Kind, _, Members, Children), json([kind-Name|All])) :-
    ( Kind = branch(_, _) -> Name = "node" ; atom_string(Kind, Name) ),
    % These are remarks on the search and no part of it, so they are no children.
    findall(json(Cut), member(item(discarded, _, Cut, _), Children), Cuts),
    findall(found_nothing-Goal, member(item(found_nothing, _, [goal-Goal], _), Children), Empty),
    exclude(is_remark, Children, Others),
    maplist(as_json, Others, Objects),
    ( Cuts == [] -> Last = [children-Objects] ; Last = [cuts-Cuts, children-Objects] ),
    append([Members, Empty, Last], All).

is_remark(item(Kind, _, _, _)) :- memberchk(Kind, [discarded, found_nothing]).

write_dot(item(Kind, Line, Members, Children), Id, Next) :-
    (   memberchk(status-Status, Members) -> true
    ;   Kind == proof, memberchk(by-built_in, Members) -> Status = leaf
    ;   Status = Kind
    ),
    ( look(Status, Look) -> true ; Look = '' ),
    format("  n~d [~wlabel=", [Id, Look]),
    ( memberchk(goal-Goals, Members) ; memberchk(goals-Goals, Members) ; Goals = "" ), !,
    write_label("", Line, Goals),
    First is Id + 1,
    foldl(write_child(Id), Children, First, Next).

write_child(Parent, Child, Id, Next) :-
    write_dot(Child, Id, Next),
    Child = item(Kind, _, Members, _),
    ( Kind = branch(By, Unifier) -> edge_text(By, Unifier, Edge) ; By-Edge = ""-"" ),
    ( memberchk(status-pruned, Members) -> Style = dashed ; Style = solid ),
    format("  n~d -> n~d [style=~w, label=", [Parent, Id, Style]),
    ( memberchk(clause-Clause, Members) -> true ; Clause = "" ),
    write_label(Clause, Edge, By).

% A heading, and what follows Start in the text, go on lines of their own.
write_label(Heading, Text, Start) :-
    (   Start \== "",
        member(Gap, ["  ", " "]),
        string_concat(Start, Gap, First),
        string_concat(First, Rest, Text)
    ->  format(string(Label), " ~w ~n ~w ", [Start, Rest])
    ;   format(string(Label), " ~w ", [Text])
    ),
    ( Heading == "" -> All = Label ; format(string(All), " ~w ~n~w", [Heading, Label]) ),
    '$write_quoted'(dot, All),
    format("];~n").

edge_text(By, "", By) :- !.
edge_text(By, Unifier, Text) :- format(string(Text), "~w {~w}", [By, Unifier]).

look(success, 'style="rounded,filled", fillcolor="#bbf7d0", ').
look(failure, 'style="rounded,filled", fillcolor="#fecaca", ').
look(exception, 'style="rounded,filled", fillcolor="#fed7aa", ').
look(leaf, 'style="rounded,filled", fillcolor="#f1f5f9", ').
look(pruned, 'style="rounded,dashed", color=gray40, fontcolor=gray40, ').
look(never_reached, 'style="rounded,dashed", color=gray40, fontcolor=gray40, ').
look(cut_off, 'style="rounded,dotted", ').
