% The clauses of a program as its author wrote them. That is how they are stored, but for `=>` rules
% (see interp/load/rules.hpp). Here such a rule has its own head again, and the body
% '$rule_body'(Guard, Body).
:- module(program_clauses, ['$program_clause'/5, '$chosen_clause'/3, '$no_rule_error'/2]).

% Each clause that a goal may use, as a fresh copy. The goal stays as it is.
'$program_clause'(Home:Goal, Head, Body, Origin, Rank) :-
    '$matching_clause'(Home:Goal, Head, Stored, Origin, Rank),
    (   is_rule(Stored, Tests, Body)
    ->  \+ \+ ( Head = Goal, Tests ),
        restore_patterns(Tests)
    ;   Stored \= '$hidden':_,
        Body = Stored
    ).

% The same, with the head unified.
'$chosen_clause'(Goal, Body, Origin) :-
    '$clause'(Goal, Stored, Origin),
    ( is_rule(Stored, Tests, Body) -> Tests ; Stored \= '$hidden':_, Body = Stored ).

is_rule(('$hidden':true, Tests, Guard, !, Body), Tests, '$rule_body'(Guard, Body)).

restore_patterns(true).
restore_patterns((Test, Tests)) :-
    ( Test =.. [_, Argument, Pattern] -> Argument = Pattern ; true ),
    restore_patterns(Tests).

% What a goal raises when none of its rules applies.
'$no_rule_error'(Goal, Ball) :- once('$clause'(Goal, '$hidden':throw(Ball), _)).
