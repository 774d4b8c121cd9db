% The clause heads that come nearest to a goal without matching it.
%
% Every head of a small predicate is scored. For a large one that would take too long, so only some
% candidates are: the indexes are asked for a few heads that match each of several probes, which are
% goals much like the one that failed.
:- module(near_misses, ['$near_misses'/3, '$is_swapped'/2, '$likeness'/3]).

most_clauses_to_score(1000).
heads_for_each_probe(20).

% Reasons has a clash for each of the three nearest heads, and then counts the others.
% A goal never fails for want of a `=>` rule that matches.
'$near_misses'(Goal, Home, Reasons) :-
    '$describe'(Home:Goal, _, Properties),
    ( memberchk(ssu, Properties) -> Reasons = [] ; nearest_heads(Goal, Home, Properties, Reasons) ).

nearest_heads(Goal, Home, Properties, Reasons) :-
    ( memberchk(number_of_clauses(Total), Properties) -> true ; Total = 0 ),
    findall(Rank-(Origin-Head), candidate(Goal, Home, Total, Head, Origin, Rank), Found),
    sort(1, @<, Found, InOrder),
    maplist(scored(Goal), InOrder, Scored),
    sort(1, @>=, Scored, Nearest),
    ( Nearest = [A, B, C|_] -> Shown = [A, B, C] ; Shown = Nearest ),
    maplist(clash_reason(Goal), Shown, Clashes),
    aggregate_all(count, '$clause'(Home:Goal, _, _), Matching),
    length(Shown, Count),
    Hidden is Total - Matching - Count,
    ( Hidden =:= 0 -> Reasons = Clashes ; append(Clashes, [others(Hidden)], Reasons) ).

candidate(Goal, Home, Total, Head, Origin, Rank) :-
    most_clauses_to_score(Most),
    (   Total =< Most
    ->  most_general(Goal, Probe),
        '$matching_clause'(Home:Probe, Head, _, Origin, Rank)
    ;   heads_for_each_probe(Few),
        probe(Goal, Home, Probe),
        \+ \+ '$clause'(Home:Probe, _, _),
        limit(Few, '$matching_clause'(Home:Probe, Head, _, Origin, Rank))
    ),
    \+ Head = Goal.

most_general(Goal, General) :- functor(Goal, Name, Arity), functor(General, Name, Arity).

% The first clauses of all, and those that share one argument with the goal.
probe(Goal, _, Probe) :- most_general(Goal, Probe).
probe(Goal, _, Probe) :-
    bound_argument(Goal, Position, Argument),
    most_general(Goal, Probe),
    arg(Position, Probe, Argument).
% Those that differ in one argument. If they are too many to score, those that differ only a little.
probe(Goal, Home, Probe) :-
    bound_argument(Goal, Position, Argument),
    with_argument(Goal, Position, Other, Probe),
    (   true
    ;   heads_for_each_probe(Few),
        \+ \+ offset(Few, '$clause'(Home:Probe, _, _)),
        mistaken_for(Argument, Other)
    ).
% Those that have two arguments swapped.
probe(Goal, _, Probe) :-
    functor(Goal, _, Arity),
    between(2, 6, Arity),
    between(2, Arity, Second),
    Before is Second - 1,
    between(1, Before, First),
    arg(First, Goal, A),
    arg(Second, Goal, B),
    nonvar(A), nonvar(B),
    with_argument(Goal, First, B, Halfway),
    with_argument(Halfway, Second, A, Probe).

bound_argument(Goal, Position, Argument) :-
    Goal =.. [_|Arguments],
    nth1(Position, Arguments, Argument),
    nonvar(Argument).

with_argument(Goal, Position, Argument, Changed) :-
    Goal =.. [Name|Arguments],
    nth1(Position, Arguments, _, Others),
    nth1(Position, NewArguments, Argument, Others),
    Changed =.. [Name|NewArguments].

% The constants for which there is a hint: the same text as another type, or a misspelling.
mistaken_for(Given, Meant) :- ( string(Given) ; number(Given) ), atom_string(Meant, Given).
mistaken_for(Given, Meant) :-
    atom(Given),
    (   atom_string(Given, Meant)
    ;   atom_number(Given, Meant)
    ;   atom_length(Given, Length),
        between(3, 40, Length),
        atom_codes(Given, Codes),
        append(Start, Rest, Codes),
        edited(Rest, Edited),
        append(Start, Edited, All),
        atom_codes(Meant, All)
    ).

% One letter dropped, exchanged with the next, replaced or added.
edited([_|Rest], Rest).
edited([A, B|Rest], [B, A|Rest]).
edited([_|Rest], [Letter|Rest]) :- between(0'a, 0'z, Letter).
edited(Rest, [Letter|Rest]) :- between(0'a, 0'z, Letter).

scored(Goal, _-(Origin-Head), Score-(Origin-Head)) :- nearness(Goal, Head, Score).

clash_reason(Goal, _-((File:Line)-Head), clause(File, Line, Clash)) :-
    copy_term_nat(Head, Shown),
    copy_term_nat(Goal, Copy),
    ( current_prolog_flag(occurs_check, false) -> Checks = false ; Checks = true ),
    '$mismatch'(Copy, Head, Checks, at([Argument|_], Given, Wanted)),
    Clash = clash(Argument, Given, Wanted, Shown).

nearness(Goal, Head, Score) :-
    Goal =.. [_|Given],
    Head =.. [_|Wanted],
    (   '$is_swapped'(Given, Wanted)
    ->  length(Given, Arity),
        Score is Arity * 100
    ;   foldl(argument_nearness, Given, Wanted, 0, Score)
    ).

% Two arguments in each other's place. With a variable on both sides, that would show nothing.
'$is_swapped'(Given, Wanted) :-
    length(Given, Arity),
    Arity =< 6,
    \+ \+ (   append(Before, [A|Rest], Given),
              append(Between, [B|After], Rest),
              append([Before, [C], Between, [D], After], Shape),
              unify_with_occurs_check(Shape, Wanted),
              ( nonvar(A), nonvar(B) ; nonvar(C), nonvar(D) ),
              unify_with_occurs_check(A-B, D-C)
          ).

% A hundred for an argument that matches, and less for text that only has letters in common.
argument_nearness(Given, Wanted, Score0, Score) :-
    (   \+ Given \= Wanted
    ->  Score is Score0 + 100
    ;   '$likeness'(Given, Wanted, Share)
    ->  Score is Score0 + Share * Share // 101
    ;   Score = Score0
    ).

% The letters that two constants have in common, as a percentage.
'$likeness'(Given, Wanted, Share) :-
    maplist(letters, [Given, Wanted], [As, Bs]),
    in_common(As, Bs, 0, Common),
    length(As, A),
    length(Bs, B),
    Share is 200 * Common // max(A + B, 1).

letters(Constant, Letters) :-
    ( atom(Constant) ; string(Constant) ; integer(Constant) ), !,
    string_codes(Constant, Codes),
    msort(Codes, Letters).

in_common([A|As], [B|Bs], Count0, Count) :- !,
    (   A =:= B -> Count1 is Count0 + 1, in_common(As, Bs, Count1, Count)
    ;   A < B -> in_common(As, [B|Bs], Count0, Count)
    ;   in_common([A|As], Bs, Count0, Count)
    ).
in_common(_, _, Count, Count).
