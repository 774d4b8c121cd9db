% Rewriting what is read, by the program's term_expansion/2 and goal_expansion/2.
%
% A term is first offered to the term_expansion/2 of the module that is loading, then what results to
% that of `user`, and last to that of `system`. Grammar rules in the result are translated. Then each
% goal of each body is offered to goal_expansion/2, again and again until none applies. A hook may
% have four arguments, of which the second and fourth stand for a layout that mgu does not give.
%
% A goal that no hook rewrites has its arguments expanded, wherever the modes of its predicate say
% that they are called. The modes are those known when the clause is read.
:- module(load_hooks, ['$expand'/2, '$expand_term'/3, '$expand_goal'/3]).

% The loader calls this for each term, once the program has a hook or has entered a unit.
% A module that defines '$final_expansion'/2 has the last word on each of its clauses.
'$expand'(read(Module, Term, Names), Clauses) :-
    b_setval('$reading', Term-Names),
    '$expand_term'(Module, Term, Expansion),
    ( is_list(Expansion) -> Terms = Expansion ; Terms = [Expansion] ),
    finished(Terms, Module, Clauses).

finished([], _, []).
finished([Term|Terms], Module, Clauses) :-
    (   Term == end_of_file -> Clauses = More
    ;   home(Module, Home), hook('$final_expansion', Home, Term, Clause) -> Clauses = [Clause|More]
    ;   Clauses = [Term|More]
    ),
    finished(Terms, Module, More).

'$expand_term'(Module, Term, Expansion) :-
    ( Module == user -> Own = Term ; rewritten(Module, Term, Own) ),
    rewritten(user, Own, Users),
    rewritten(system, Users, Expanded),
    (   is_list(Expanded)
    ->  all_translated(Expanded, Module, Expansion)
    ;   translated(Module, Expanded, Expansion)
    ).

% By one module's hook. A list of terms gives a list.
rewritten(Home, Term, Result) :-
    (   is_list(Term), Term \== []
    ->  all_rewritten(Term, Home, Result)
    ;   Term \== [], hook(term_expansion, Home, Term, Found)
    ->  Result = Found
    ;   Result = Term
    ).

all_rewritten([], _, []).
all_rewritten([Term|Terms], Home, Results) :-
    (   hook(term_expansion, Home, Term, Found)
    ->  ( is_list(Found) -> '$append'(Found, More, Results) ; Results = [Found|More] )
    ;   Results = [Term|More]
    ),
    all_rewritten(Terms, Home, More).

home(Module, Module) :- Module \== user.
home(_, user).
home(_, system).

hook(Name, Home, Term, Result) :-
    nonvar(Term),
    (   '$is_defined'(Home, Name, 4), call(Home:Name, Term, _, Result, _)
    ;   '$is_defined'(Home, Name, 2), call(Home:Name, Term, Result)
    ).

all_translated([], _, []).
all_translated([Term|Terms], Module, [Clause|Clauses]) :-
    translated(Module, Term, Clause),
    all_translated(Terms, Module, Clauses).

translated(_, Term, Term) :- var(Term), !.
translated(Module, (Head --> Body), Clause) :- !,
    dcg_translate_rule((Head --> Body), Plain),
    translated(Module, Plain, Clause).
translated(Module, (Head :- Body), (Head :- Goal)) :- !, expanded(Module, [], Body, Goal).
translated(Module, (:- Body), (:- Goal)) :- !, expanded(Module, [], Body, Goal).
translated(Module, (?- Body), (?- Goal)) :- !, expanded(Module, [], Body, Goal).
translated(_, Module:(Head :- Body), Module:(Head :- Goal)) :- atom(Module), nonvar(Head), !,
    expanded(Module, [], Body, Goal).
translated(Module, (Left => Body), (Guarded => Goal)) :- \+ '$is_defined'(Module, =>, 2), !,
    (   nonvar(Left), Left = (Head, Guard)
    ->  expanded(Module, [], Guard, Test),
        Guarded = (Head, Test)
    ;   Guarded = Left
    ),
    expanded(Module, [], Body, Goal).
translated(_, Term, Term).

'$expand_goal'(Module, Goal, Expansion) :- expanded(Module, [], Goal, Expansion).

% Seen has the goals that this one came from: a goal is not expanded again inside its own expansion.
expanded(Module, Seen, Goal, Expansion) :-
    (   var(Goal)
    ->  Expansion = Goal
    ;   \+ ( '$member'(Earlier, Seen), Earlier =@= Goal ),
        home(Module, Home),
        hook(goal_expansion, Home, Goal, Next)
    ->  expanded(Module, [Goal|Seen], Next, Expansion)
    ;   Goal = Other:Inner, atom(Other)
    ->  Expansion = Other:Expanded,
        expanded(Other, Seen, Inner, Expanded)
    ;   Goal =.. [Name|Arguments],
        may_hold_goal(Arguments),
        '$meta_modes'(Module, Goal, Modes)
    ->  expanded_arguments(Modes, Module, Seen, Arguments, Expansions),
        Expansion =.. [Name|Expansions]
    ;   Expansion = Goal
    ).

% Most goals fail this test, which saves loading a library file only to learn their modes.
may_hold_goal([Argument|Arguments]) :-
    ( callable(Argument), Argument \= [], Argument \= [_|_] -> true ; may_hold_goal(Arguments) ).

expanded_arguments([], _, _, [], []).
expanded_arguments([Mode|Modes], Module, Seen, [Argument|Arguments], [Expansion|Expansions]) :-
    (   \+ callable(Argument) -> Expansion = Argument
    ;   Mode == 0 -> expanded(Module, Seen, Argument, Expansion)
    ;   Mode == (^) -> expanded_quantified(Module, Seen, Argument, Expansion)
    ;   integer(Mode), expanded_closure(Module, Seen, Mode, Argument, Closure)
    ->  Expansion = Closure
    ;   Expansion = Argument
    ),
    expanded_arguments(Modes, Module, Seen, Arguments, Expansions).

% The variables that an expansion brings in are quantified, or bagof/3 would group by them.
expanded_quantified(Module, Seen, Goal, Expansion) :-
    term_variables(Goal, Old),
    expanded(Module, Seen, Goal, Expanded),
    term_variables(Old, Unbound),
    term_variables(Unbound-Expanded, All),
    '$append'(Unbound, New, All),
    ( New == [] -> Expansion = Expanded ; Expansion = New^Expanded ).

% A closure is expanded as the goal that it makes with Count more variables. This fails unless the
% result is such a goal again: one that has those variables as its last arguments, and nowhere else.
expanded_closure(Module, Seen, Count, Closure, Expansion) :-
    length(Extra, Count),
    completed(Closure, Extra, Goal),
    expanded(Module, Seen, Goal, Expanded),
    shortened(Expanded, Extra, Expansion),
    term_variables(Expansion, Own),
    term_variables(Own-Extra, All),
    '$append'(Own, Others, All),
    Others == Extra.

completed(Closure, Extra, Goal) :-
    callable(Closure),
    (   Closure = Module:Inner
    ->  Goal = Module:Completed,
        completed(Inner, Extra, Completed)
    ;   Closure =.. Parts,
        '$append'(Parts, Extra, All),
        Goal =.. All
    ).

shortened(Goal, Extra, Closure) :-
    callable(Goal),
    (   Goal = Module:Inner
    ->  Closure = Module:Shortened,
        shortened(Inner, Extra, Shortened)
    ;   Goal =.. All,
        '$append'(Parts, Last, All),
        Last == Extra
    ->  Closure =.. Parts
    ).
