% Which clause is the last that is worth trying for a goal.
%
% Compiled code leaves no choice point for a clause that its indexes or its first test rule out,
% while a search of the stored clauses may. The interpreter asks here where a program could tell.
% Nothing of the goal is bound, so no delayed goal wakes.
:- module(look_ahead, ['$last_useful_clause'/2]).

most_clauses_to_look_at(32).

% Last counts among the clauses whose heads match. It fails if they are too many, and for a dynamic
% predicate, whose stored clauses a plain run searches too.
'$last_useful_clause'(Home:Goal, Last) :-
    \+ '$describe'(Home:Goal, _, [dynamic|_]),
    most_clauses_to_look_at(Most),
    findall(Verdict, limit(Most, verdict(Home:Goal, Verdict)), Verdicts),
    length(Verdicts, Count),
    Count < Most,
    reverse(Verdicts, Backwards),
    nth0(Later, Backwards, useful), !,
    Last is Count - Later.

verdict(Home:Goal, Verdict) :-
    '$program_clause'(Home:Goal, Head, Body, _, _),
    ( Body = (First, _) -> true ; First = Body ),
    ( is_false(First, Head, Goal) -> Verdict = useless ; Verdict = useful ).

is_false(Test, Head, Goal) :-
    Test =.. [Name|Operands],
    functor(Test, _, Arity),
    test(Name/Arity, Type),
    maplist(operand(Head, Goal), Operands, Values),
    maplist(Type, Values),
    Known =.. [Name|Values],
    \+ Known.

% With operands of that type a test raises nothing, and unifying the head cannot change its result.
test(Indicator, number) :- memberchk(Indicator, [(<)/2, (>)/2, (=<)/2, (>=)/2, (=:=)/2, (=\=)/2]).
test(Indicator, atomic) :-
    memberchk(Indicator, [(==)/2, (\==)/2, (@<)/2, (@>)/2, (@=<)/2, (@>=)/2]).
test(Name/1, nonvar) :-
    memberchk(Name, [var, nonvar, atom, number, integer, float, atomic, compound, callable]).

operand(Head, Goal, Operand, Value) :-
    ( var(Operand) -> once(faces(Operand, Head, Goal, Value)) ; Value = Operand ).

% Value is the part of Goal that stands where Head has Variable.
faces(Variable, Head, Goal, Value) :-
    (   Head == Variable
    ->  Value = Goal
    ;   compound(Head), compound(Goal),
        arg(Position, Head, Pattern),
        arg(Position, Goal, Argument),
        faces(Variable, Pattern, Argument, Value)
    ).
