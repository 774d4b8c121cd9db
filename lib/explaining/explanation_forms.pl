% The words of explanations. Each is made an outline of item(Kind, Line, Members, Children) and cut
% to size, for outlines.pl to write.
:- module(explanation_forms, ['$render'/5]).

'$render'(Format, Explanation, Given, Depth, Size) :-
    % Looking for a hint may bind variables.
    \+ \+ (   names_throughout(Explanation, Given, Names),
              outline(Explanation, Names, Depth, Item, Size, _),
              '$write_outline'(Format, Item)
          ).

% The lines of a proof share variables, so each has one name, unless there are too many to follow.
names_throughout(Explanation, Given, Names) :-
    (   Explanation = proof(_, _, _),
        term_variables(Explanation, Variables),
        length(Variables, Count),
        Count =< 200
    ->  '$complete_names'(Variables, Given, Names)
    ;   Names = Given
    ).

% The last two arguments are the room that is left, before and after.
outline(Term, Names, Depth, item(Kind, Line, Members, Children), Room0, Room) :-
    once(part(Term, Names, Kind, Line, Members, Parts)),
    Lower is Depth - 1,
    Room1 is Room0 - 1,
    outlines(Parts, Names, Lower, Children, Room1, Room).

outlines([], _, _, [], Room, Room).
outlines([Part|Parts], Names, Depth, [Item|Items], Room0, Room) :-
    (   ( Depth < 0 ; Room0 =< 0 ),
        Part \= branch(_, _, _, _)  % a search tree is already cut to size
    ->  ( Depth < 0 -> Option = depth ; Option = nodes ),
        format(string(Line), "... cut off here; --max-~w shows more", [Option]),
        Item = item(cut_off, Line, [], []),
        Items = [],
        Room = Room0
    ;   ( Part = clause(_, _, _) -> Own is Depth + 1 ; Own = Depth ),
        outline(Part, Names, Own, Item, Room0, Room1),
        outlines(Parts, Names, Depth, Items, Room1, Room)
    ).

texts(Terms, Given, Texts) :-
    maplist('$short', Terms, Shorts),
    '$complete_names'(Shorts, Given, Names),
    maplist(text(Names), Shorts, Texts).

text(Names, Term, Text) :-
    (   nonvar(Term), Term = (First, Rest)
    ->  '$term_text'(First, 999, Names, Start),
        (   nonvar(Rest), Rest = (_, _)
        ->  text(Names, Rest, End)
        ;   '$term_text'(Rest, 999, Names, End)
        ),
        format(string(Text), "~w, ~w", [Start, End])
    ;   '$term_text'(Term, 1200, Names, Text)
    ).

origin(File, Line, Text, Members) :-
    (   Line > 0
    ->  '$printable'(File, Name),
        format(string(Text), "~w:~d", [Name, Line]),
        atom_string(File, Exact),
        Members = [file-Exact, line-Line]
    ;   Text = "asserted",
        Members = []
    ).

cut_place(File:Line, Words, Members) :-
    origin(File, Line, Place, Members),
    string_concat(" at ", Place, Words).
cut_place(query, " in the query", []).
cut_place(unknown, "", []).

% The lines that a goal may be on. Its clause has given the first already.
goal_place(Origin, Numbers, Text) :-
    sort(Numbers, Lines),
    (   Origin = File:First, Lines \== [], Lines \== [First]
    ->  '$printable'(File, Name),
        atomics_to_string(Lines, ' or ', Choice),
        format(string(Text), "  [~w:~w]", [Name, Choice])
    ;   Text = ""
    ).

alternative_text(clause(Predicate, File:Line), Text) :-
    (   Line > 0
    ->  origin(File, Line, Place, _),
        format(string(Text), "the clause of ~q at ~w", [Predicate, Place])
    ;   format(string(Text), "an asserted clause of ~q", [Predicate])
    ).
alternative_text(answers(Predicate), Text) :-
    format(string(Text), "any more answers of ~q", [Predicate]).
alternative_text(branch, "the right side of a `;`").

cut_words(cut, "a cut").
cut_words(commit, "`->` or once/1").
cut_words(neck, "the `=>`").

proof_note(built_in, "built in").
proof_note(negation, "no proof exists").
proof_note((table), "from its table").
proof_note(aggregated, "its table combines these").

lone_reason(repeated, ": see above").
lone_reason(not_in_table, ": a clause gives it now, but its table is older; is it `incremental`?").
lone_reason(built_in, "").
lone_reason(no_clauses, ": it has no clauses").
lone_reason(no_match, ": no clause matches").
lone_reason(cut_off, ": the reason is cut off; --max-depth and --max-nodes show more").

% ---- Proofs

part(proof(Goal, By, Proofs), Names, Kind, Line, [goal-Text, by-How|Members], Proofs) :-
    ( By == undefined -> Kind = undefined ; Kind = proof ),
    texts([Goal], Names, [Text]),
    functor(By, How, _),
    (   By = clause(File, Number) -> origin(File, Number, Note, Members)
    ;   ( proof_note(By, Note) -> true ; Note = By ), Members = []
    ),
    ( By == query -> Line = Text ; format(string(Line), "~w  [~w]", [Text, Note]) ).

% ---- Failures

part(failure(Goal, Reasons), Names, Kind, Line, Members, Parts) :-
    part(failure_in(none, failure(Goal, Reasons)), Names, Kind, Line, Members, Parts).
part(failure_in(Origin, failure(Goal, Reasons0)), Names, failure, Line, [goal-Text|Members],
     Reasons) :-
    texts([Goal], Names, [Text]),
    findall(Number-Verdict,
            (   '$written_goal'(Origin, Goal, Number, Shared),
                ( ground(Shared) -> Verdict = bound ; Verdict = unbound )
            ),
            Written),
    pairs_keys_values(Written, Numbers, Verdicts),
    (   Reasons0 = [Only], atom(Only)
    ->  lone_reason(Only, Note),
        Members = [reason-Only|Hints],
        Reasons = []
    ;   Note = "",
        Members = Hints,
        maplist(in_context(Goal), Reasons0, Reasons)
    ),
    with_hint(failure_hint(Goal, Reasons0, Verdicts), Hints, Aside),
    goal_place(Origin, Numbers, Place),
    format(string(Line), "~w fails~w~w~w", [Text, Note, Aside, Place]).
part(failed(Failure), Names, Kind, Line, Members, Parts) :-
    part(Failure, Names, Kind, Line, Members, Parts).
part(proved(Proof), _, proved, "because this holds:", [], [Proof]).
part(clause(File, Number, failed(Failure, More)), _, clause, Line, Members,
     [failure_in(File:Number, Failure)|More]) :-
    origin(File, Number, Place, Members),
    format(string(Line), "~w: the head matches, but", [Place]).
part(clause(File, Number, cut(Kind, At)), _, not_tried, Line, Members, []) :-
    origin(File, Number, Place, Where),
    cut_place(At, Words, CutMembers),
    ( CutMembers == [] -> Members = Where ; append(Where, [cut-json(CutMembers)], Members) ),
    cut_words(Kind, Cause),
    format(string(Line), "~w: not tried, because of ~w~w", [Place, Cause, Words]).
part(discarded(Kind, At, Alternatives), _, discarded, Line, Members, []) :-
    cut_place(At, Words, Where),
    maplist(alternative_text, Alternatives, Texts),
    append([[by-Kind], Where, [discarded-Texts]], Members),
    cut_words(Kind, Subject),
    atomics_to_string(Texts, '; ', List),
    format(string(Line), "~w~w discarded alternatives that were not tried: ~w",
           [Subject, Words, List]).
part(found_nothing(Goal), _, found_nothing, Line, [goal-Text], []) :-
    texts([Goal], [], [Text]),
    format(string(Line), "before that, findall/3 found no answer to ~w; --why-not on it says why",
           [Text]).
part(clause(File, Number, constraint), _, constraint, Line, Members, []) :-
    origin(File, Number, Place, Members),
    format(string(Line), "~w: the head matches, but a constraint rules it out", [Place]).
part(no_base_case, _, no_base_case, "every clause is recursive; is a base case missing?", [], []).
part(clash_of(Goal, File, Number, clash(Argument, Given, Wanted, Head)), Names, clash, Line,
     Members, []) :-
    origin(File, Number, Place, Where),
    texts([Head], [], [HeadText]),
    texts([Given, Wanted], Names, [GivenText, WantedText]),
    with_hint(clash_hint(Goal, Head, Given, Wanted), Hints, Aside),
    append(Where, [head-HeadText, argument-Argument, given-GivenText, wanted-WantedText|Hints],
           Members),
    ( ( var(Given) ; var(Wanted) ) -> Verb = "would make a cycle" ; Verb = differ ),
    format(string(Line), "~w: ~w: at argument ~d, ~w and ~w ~w~w",
           [Place, HeadText, Argument, GivenText, WantedText, Verb, Aside]).
part(others(Count), _, others, Line, [count-Count], []) :-
    (   Count =:= 1
    ->  Line = "1 more clause does not match"
    ;   format(string(Line), "~d more clauses do not match", [Count])
    ).
part(more_tried(Count), _, more_tried, Line, [count-Count], []) :-
    format(string(Line), "~d more matched, and got no further", [Count]).

% ---- Searches that end otherwise

part(contrary(why, Goal), Names, false, Line, [goal-Text], []) :-
    texts([Goal], Names, [Text]),
    format(string(Line), "false: ~w has no proof; --why-not says why", [Text]).
part(contrary(why_not, Goal), Names, true, Line, [goal-Text], []) :-
    texts([Goal], Names, [Text]),
    format(string(Line), "true: ~w has an answer; --why shows its proof", [Text]).
part(undefined(Goal, Proofs), Names, undefined, Line, [goal-Text], Proofs) :-
    texts([Goal], Names, [Text]),
    format(string(Line), "undefined: ~w is neither true nor false", [Text]).
part(cut_off(Goal, Ancestors), Names, cut_off, Line, [goal-Text], Ancestors) :-
    texts([Goal], Names, [Text]),
    (   append(_, [Inner-_|Outer], Ancestors), member(Again-_, Outer), Again =@= Inner
    ->  Advice = "a goal is called again inside itself"
    ;   Ancestors == []
    ->  Advice = "--max-nodes allows more"
    ;   Advice = "is a base case missing? --max-nodes allows more"
    ),
    format(string(Line), "~w: cut off at the bound on steps (~w)", [Text, Advice]).
part(exception(Ball, Goal, Ancestors), _, exception, Line, [goal-Text, ball-BallText, message-Safe],
     Ancestors) :-
    texts([Goal, Ball], [], [Text, BallText]),
    '$ball_text'(Ball, Safe),
    format(string(Line), "~w raises an exception: ~w", [Text, Safe]).
part(Goal-By, _, ancestor, Line, Members, []) :-
    part(proof(Goal, By, []), [], _, Text, Members, _),
    string_concat("inside ", Text, Line).

% ---- Search trees

part(node(Goals, Ending, Branches), _, node, Line, [goals-Goals|Members], Branches) :-
    ending(Ending, Note, Members),
    (   Goals == ""
    ->  Line = Note
    ;   Note == ""
    ->  Line = Goals
    ;   format(string(Line), "~w  ~w", [Goals, Note])
    ).
part(branch(Label, Clause, Unifier, Tree), Names, branch(By, Unifier), Line, Members, Branches) :-
    part(Tree, Names, _, Line, Own, Branches),
    (   Label = File:Number
    ->  origin(File, Number, By, Where),
        How = clause
    ;   memberchk(Label-By, [(!)-"cut", built_in-"built in", _-Label]),
        ( Label == ! -> How = cut ; How = Label ),
        Where = []
    ),
    ( Clause == "" -> Used = [] ; Used = [clause-Clause] ),
    append([[by-How], Where, Used, [unifier-Unifier], Own], Members).

ending(none, "", []).
ending(failure, "[failure]", [status-failure]).
ending(pruned, "[removed by a cut]", [status-pruned]).
ending(cut_off, "[cut off]", [status-cut_off]).
ending(answer(Verdict, Answer), Note, Members) :-
    answer_mark(Verdict, Mark, Status),
    append(Status, [answer-Answer], Members),
    ( Answer == "" -> Note = Mark ; format(string(Note), "~w ~w", [Mark, Answer]) ).
ending(exception(Message), Note, [status-exception, message-Message]) :-
    format(string(Note), "[exception: ~w]", [Message]).

answer_mark(reached, "[success]", [status-success]).
answer_mark(in_doubt, "[success, if what is cut off above ends]", [status-success, in_doubt-true]).
answer_mark(undefined, "[undefined]", [status-undefined]).
answer_mark(never_reached, "[never reached]", [status-never_reached]).

% ---- Hints

in_context(Goal, Reason, Part) :-
    (   Reason = clause(File, Line, Clash), Clash = clash(_, _, _, _)
    ->  Part = clash_of(Goal, File, Line, Clash)
    ;   Part = Reason
    ).

with_hint(Find, Members, Aside) :-
    (   call(Find, Hint)
    ->  Members = [hint-Hint],
        format(string(Aside), " (~w)", [Hint])
    ;   Members = [],
        Aside = ""
    ).

% A variable that occurs only inside a negation is meant to be unbound.
failure_hint(Goal, _, Verdicts, "it was called with an unbound variable; should it come later?") :-
    memberchk(Goal, [\+ _, not(_), _ \= _]),
    \+ ground(Goal),
    ( Verdicts == [] ; memberchk(unbound, Verdicts) ).
failure_hint(Goal, Reasons, _, Hint) :- goal_hint(Goal, Reasons, Hint).

goal_hint(Goal, [built_in], Hint) :-
    ( Goal = (A = B) ; Goal = (A == B) ),
    ( '$mismatch'(A, B, false, at(_, Left, Right)) -> term_hint(Left, Right, Hint) ).
goal_hint(Goal, [built_in], Hint) :-
    ( Goal = member(X, List) ; Goal = memberchk(X, List) ),
    is_list(List),
    member(Y, List),
    term_hint(X, Y, Hint).
goal_hint(Goal, Reasons, "no clause has [] there; is a base case missing?") :-
    compound(Goal),
    forall(member(Reason, Reasons),
           ( Reason = others(_) ; Reason = clause(_, _, clash(_, [], [_|_], _)) )).

clash_hint(_, _, Given, Wanted, Hint) :- term_hint(Given, Wanted, Hint), !.
clash_hint(Goal, Head, _, _, "it would match with two arguments swapped") :-
    Goal =.. [_|Given],
    Head =.. [_|Wanted],
    '$is_swapped'(Given, Wanted).

term_hint(A, B, Hint) :- ( one_way_hint(A, B, Hint) -> true ; one_way_hint(B, A, Hint) ).

one_way_hint(A, B, "one is a string and the other an atom") :-
    string(A), atom(B), atom_string(B, A).
one_way_hint(A, B, "one is a number and the other an atom") :-
    number(A),
    atom(B),
    atom_number(B, Number),
    Number == A.
one_way_hint(A, B, "is one misspelt?") :-
    atom(A),
    atom(B),
    atom_length(A, Length),
    Length >= 4,
    '$likeness'(A, B, Share),
    Share >= 75.
one_way_hint(A, B, "unifying does not evaluate; is `is` meant?") :-
    number(A),
    compound(B),
    functor(B, Name, 2),
    memberchk(Name, [+, -, *, /, //, mod, **, ^]).
