% Which alternatives the cuts on a branch have discarded, for failures.pl.
%
% Choices is choices(Count, Open, Cuts). Open has the Count alternatives, the newest first:
%
%   clause(Call, Name/Arity, Origin)    the next clause whose head matches that call
%   answers(Name/Arity)                 whatever more a built-in, or a large predicate, may give
%   branch                              the right side of a `;`
%
% Cuts has cut(Time, Which-By, Discarded), the newest first, for each cut that discarded some. Which
% is as the interpreter gives it, and By is the clause around it, or `query`.
:- module(cuts, [
    '$no_choices'/1, '$add_choice'/3, '$choose_clause'/6, '$cut_choices'/5, '$cuts_since'/3,
    '$discards'/3, '$cut_place'/3
]).

most_heads_to_look_at(10).

'$no_choices'(choices(0, [], [])).

'$add_choice'(What, choices(Count0, Open, Cuts), choices(Count, [Choice|Open], Cuts)) :-
    Count is Count0 + 1,
    (   What = answers(Goal)
    ->  functor(Goal, Name, Arity), Choice = answers(Name/Arity)
    ;   Choice = What
    ).

% Each clause for a goal in turn. A choice point does not show that another head matches, so it
% looks ahead, while the goal is still as it was called.
'$choose_clause'(Home:Goal, Call, Body, Origin, Choices0, Choices) :-
    '$level'(Before),
    '$program_clause'(Home:Goal, Head, Written, Origin, Rank),
    '$level'(After),
    (   Before \== After, later_clause(Home:Goal, Call, Rank, What)
    ->  '$add_choice'(What, Choices0, Choices)
    ;   Choices = Choices0
    ),
    '$fix_reach_of_cuts'(Written, Fixed),
    Head = Goal,
    marked(Fixed, Body, Count, 0, Count).

later_clause(Home:Goal, Call, Rank, What) :-
    most_heads_to_look_at(Most),
    call_nth('$program_clause'(Home:Goal, _, _, Origin, Other), Nth),
    (   Other > Rank -> functor(Goal, Name, Arity), What = clause(Call, Name/Arity, Origin)
    ;   Nth >= Most -> What = answers(Goal)
    ).

% Marks each cut of a body as nth(N, Count), by which its line can be found.
marked(Goal, Marked, Count, N0, N) :-
    (   Goal == !
    ->  N is N0 + 1,
        Marked = '$marked_cut'(nth(N, Count))
    ;   ( Goal = (A, B) ; Goal = (A ; B) )
    ->  functor(Goal, Name, 2),
        Marked =.. [Name, Left, Right],
        marked(A, Left, Count, N0, N1),
        marked(B, Right, Count, N1, N)
    ;   ( Goal = (If -> Then) ; Goal = (If *-> Then) ; Goal = '$rule_body'(If, Then) )
    ->  functor(Goal, Name, 2),
        Marked =.. [Name, If, Rest],
        marked(Then, Rest, Count, N0, N)
    ;   Marked = Goal,
        N = N0
    ).

'$cut_choices'(Time, Where, choices(Count, Open, _), choices(Now, Newest, Cuts0),
               choices(Count, Open, Cuts)) :-
    Shown is min(Now - Count, 3),
    (   Shown > 0
    ->  length(Discarded, Shown),
        append(Discarded, _, Newest),
        Cuts = [cut(Time, Where, Discarded)|Cuts0]
    ;   Cuts = Cuts0
    ).

% The latest few. A loop may pass one cut very often, so the list is not searched to its end.
'$cuts_since'(Start, choices(_, _, Cuts), Latest) :- cuts_since(Cuts, Start, 20, Latest).

cuts_since(Cuts, Start, Room, Latest) :-
    (   Room > 0, Cuts = [cut(Time, Where, Discarded)|Older], Time > Start
    ->  Latest = [Where-Discarded|More],
        Less is Room - 1,
        cuts_since(Older, Start, Less, More)
    ;   Latest = []
    ).

% discarded(Kind, Place, Alternatives) for up to three of those cuts, in the order of their running.
% The clauses for the call Parent are left out.
'$discards'(Cuts, Parent, Discards) :-
    findall(discarded(Kind, Place, Alternatives),
            limit(3, distinct(Where, discard(Cuts, Parent, Where, Kind, Place, Alternatives))),
            Found),
    reverse(Found, Discards).

discard(Cuts, Parent, Where, Kind, Place, Alternatives) :-
    member(Where-Discarded, Cuts),
    findall(Alternative,
            (   member(Choice, Discarded),
                (   Choice = clause(Call, Predicate, Origin)
                ->  Call \== Parent, Alternative = clause(Predicate, Origin)
                ;   Alternative = Choice
                )
            ),
            All),
    list_to_set(All, Alternatives),
    Alternatives \== [],
    '$cut_place'(Where, Kind, Place).

% Kind is `cut`, `commit` or `neck`. Place is File:Line, `query`, or `unknown` if it was asserted.
'$cut_place'(Which-By, Kind, Place) :-
    ( atom(Which) -> Kind = Which ; Kind = cut ),
    (   By = clause(File, First)
    ->  ( Which = nth(N, Count) -> '$cut_line'(File:First, N, Count, Line) ; Line = First ),
        Place = File:Line
    ;   By == query -> Place = query
    ;   Place = unknown
    ).
