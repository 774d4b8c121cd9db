% The clauses of a program as its author wrote them. That is how they are stored, but for `=>` rules
% (see interp/load/rules.hpp). Here such a rule has its own head again, and the body
% '$rule_body'(Guard, Body).
:- module(program_clauses, [
    '$program_clause'/5, '$chosen_clause'/3, '$fix_reach_of_cuts'/2, '$no_rule_error'/2
]).

% Each clause that a goal may use, as a fresh copy. The goal stays as it is.
'$program_clause'(Home:Goal, Head, Body, Origin, Rank) :-
    '$matching_clause'(Home:Goal, Head, Stored, Origin, Rank),
    (   is_rule(Stored, Tests, Body)
    ->  \+ \+ ( Head = Goal, Tests ),
        restore_patterns(Tests)
    ;   Stored \= '$hidden':_,
        Body = Stored
    ).

% The same, with the head unified and the body ready to run.
'$chosen_clause'(Home:Goal, Body, Origin) :-
    '$program_clause'(Home:Goal, Head, Written, Origin, _),
    '$fix_reach_of_cuts'(Written, Body),
    Head = Goal.

% A Module:Goal with a variable for its module or for one of its goals is called as by call/1. That
% must be settled before the variable is bound, perhaps to a cut. A body may be cyclic under a
% module, or share its parts, so only so many are looked at.
'$fix_reach_of_cuts'(Body, Fixed) :-
    Room = 100000,
    open_goal(Body, Room, Result),
    ( Result == found -> closed(Body, Fixed, Room, _) ; Fixed = Body ).

closed(Goal, Fixed, Room0, Room) :-
    (   Room0 > 0, joins(Goal, A, B)
    ->  Room1 is Room0 - 1,
        closed(A, Left, Room1, Room2),
        closed(B, Right, Room2, Room),
        functor(Goal, Name, 2),
        Fixed =.. [Name, Left, Right]
    ;   Goal = _:_, open_goal(Goal, Room0, Result)
    ->  ( Result == found -> Fixed = call(Goal), Room = Room0 ; Fixed = Goal, Room = Result )
    ;   Fixed = Goal, Room = Room0
    ).

% Result is `found`, or else the room that is left.
open_goal(Goal, Room, Result) :-
    (   ( Room == found ; Room == 0 ) -> Result = Room
    ;   var(Goal) -> Result = found
    ;   Goal = Module:Inner
    ->  ( var(Module) -> Result = found ; Less is Room - 1, open_goal(Inner, Less, Result) )
    ;   joins(Goal, A, B)
    ->  Less is Room - 1,
        open_goal(A, Less, Left),
        open_goal(B, Left, Result)
    ;   Result = Room
    ).

joins((A, B), A, B).
joins((A ; B), A, B).
joins((A -> B), A, B).
joins((A *-> B), A, B).
joins('$rule_body'(A, B), A, B).

is_rule(('$hidden':true, Tests, Guard, !, Body), Tests, '$rule_body'(Guard, Body)).

restore_patterns(true).
restore_patterns((Test, Tests)) :-
    ( Test =.. [_, Argument, Pattern] -> Argument = Pattern ; true ),
    restore_patterns(Tests).

% What a goal raises when none of its rules applies.
'$no_rule_error'(Goal, Ball) :- once('$clause'(Goal, '$hidden':throw(Ball), _)).
