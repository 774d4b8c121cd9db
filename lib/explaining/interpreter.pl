% The one meta-interpreter, behind why/2, why_not/2, the search tree and the tracer.
%
% It follows the engine, builds a proof, and tells an observer what happens. The observer is a
% module-qualified closure, called with one of these events:
%
%   call(Goal, Home, Place, S, Id)      before a goal; it may leave a choice point, to see it fail.
%                                       Home is the module that defines it, or `system`
%   around(Goal, Home, Place, Id, Run)  the observer calls Run, which solves Goal
%   exit(Id, S0, S1, S)                 after it; it may leave a choice point, to see it retried
%   raise(S, Ball)                      a built-in has raised
%   clause(Goal, Home, Place, Id, Body, Origin, Inner, S0, S)
%                                       the observer picks a clause, and unifies its head
%   step(Label, Place, Goals, S0, S)    any other move to a new list of goals
%   alternative(What, S0, S)            a choice point is left, of answers(Goal) or of a `branch`
%   cut(Which, Place, Entry, S0, S)     those left since the state Entry are gone. Which is `cut`,
%                                       `commit` for a ->, `neck` for a =>, or Mark for a
%                                       '$marked_cut'(Mark) that the observer has put in a body
%   fork(S)                             two branches, left and right, start here
%   otherwise(S)                        the condition of a *-> had no answer, no => rule applied,
%                                       or a goal that must succeed has failed
%   refuted(Id, Goal, Proofs)           \+ Goal is about to fail
%
% The S are the observer's own state, which is threaded along the current branch.
% A Place is at(Depth, Rest, Ancestors, Owner): the goals that wait, the goals above as Goal-Origin,
% and whatever the observer gave as Inner for the clause. Owner is `none` where failure is expected.
% In the clauses below, M is the module, O the observer, and P0-P the list of the proofs so far.
% L is scope(Level, Entry, Head): the level and the state that a cut goes back to, and the
% Name/Arity of the clause, or `called` in a body that is no clause's.
%
% A cleanup and a check of determinism can tell whether their goal has left a choice point. Inside
% such a goal '$choices_show' holds, and an observer must not leave one where the program has none.
%
% The program may throw any ball, and may catch any. So how a run ends is never read from a ball.
% It is kept in global variables, as run(Nesting, StepsKey, EndingKey) names them; a program that
% explains a goal of its own has a second run inside the first, with other keys.
:- module(interpreter, [
    '$interpret'/5, '$unobserved'/1, '$stop_run'/1, '$is_stopping'/0, '$note_exception'/3,
    '$choices_show'/0
]).

% Outcome is proved(State, Proofs) for each answer. The last may be raised(Ball, Goal, Ancestors),
% or stopped(Ancestors) after so many Steps or at the observer's wish.
'$interpret'(Qualified, Observer, Steps, State0, Outcome) :-
    ( nb_current('$run', Outer) -> true ; Outer = run(0, none, none) ),
    begin_run(Outer, Steps),
    Search = opaque(Qualified, user, Observer, at(0, [], [], root), State0, State, Proofs, []),
    '$catch_own'(Search, Ball, true),
    ( var(Ball) -> Result = proved(State, Proofs) ; last_outcome(Ball, Qualified, Result) ),
    set_ending(none),
    b_setval('$run', Outer),
    Outcome = Result.

begin_run(run(Around, _, _), Steps) :-
    Nesting is Around + 1,
    atomic_list_concat(['$explain_steps_left_', Nesting], StepsKey),
    atomic_list_concat(['$explain_ending_', Nesting], EndingKey),
    nb_setval(StepsKey, Steps),
    nb_setval(EndingKey, none),
    b_setval('$run', run(Nesting, StepsKey, EndingKey)).

last_outcome(Ball, Qualified, Outcome) :-
    (   ending(stopped(Ancestors)) -> Outcome = stopped(Ancestors)
    ;   noted_place(Ball, Goal, Ancestors) -> Outcome = raised(Ball, Goal, Ancestors)
    ;   strip_module(Qualified, _, Query), Outcome = raised(Ball, Query, [])
    ).

ending(Ending) :- b_getval('$run', run(_, _, Key)), nb_getval(Key, Ending).
set_ending(Ending) :- b_getval('$run', run(_, _, Key)), nb_setval(Key, Ending).

% A library predicate may have caught the ball that was noted last, so the two are compared.
noted_place(Ball, Goal, Ancestors) :-
    ending(raised(Noted, Goal, Ancestors)),
    copy_term_nat(Noted-Ball, Left-Right),
    Left =@= Right.

% The ball only unwinds the stacks. If a library predicate catches it, the next step throws again.
'$stop_run'(Ancestors) :-
    ( '$is_stopping' -> true ; set_ending(stopped(Ancestors)) ),
    b_getval('$run', run(_, StepsKey, _)),
    nb_setval(StepsKey, 0),
    throw(search_stopped).

'$is_stopping' :- ending(stopped(_)).

% A step is a call or an exit: one call may have answers without end.
% Each level takes a step to leave, so a runaway recursion is stopped once it could not get back.
spend(at(Depth, _, Ancestors, _)) :-
    b_getval('$run', run(_, Key, _)),
    nb_getval(Key, Left),
    (   Left == inf -> true
    ;   Left > Depth -> Fewer is Left - 1, nb_setval(Key, Fewer)
    ;   nearest(Ancestors, Few), '$stop_run'(Few)
    ).

nearest(Ancestors, Few) :-
    length(Five, 5),
    ( append(Five, _, Ancestors) -> Few = Five ; Few = Ancestors ).

% What happens when nobody is looking. An observer hands on the events that it has no use for.
'$unobserved'(call(_, _, _, _, none)).
'$unobserved'(exit(_, _, S, S)).
'$unobserved'(raise(_, _)).
'$unobserved'(clause(Goal, Home, _, _, Body, Origin, none, S, S)) :-
    '$chosen_clause'(Home:Goal, Body, Origin).
'$unobserved'(step(_, _, _, S, S)).
'$unobserved'(around(_, _, _, _, Run)) :- call(Run).
'$unobserved'(alternative(_, S, S)).
'$unobserved'(cut(_, _, _, S, S)).
'$unobserved'(fork(_)).
'$unobserved'(otherwise(_)).
'$unobserved'(refuted(_, _, _)).

% A goal whose cuts are its own.
opaque(Qualified, Outer, O, Place, S0, S, P0, P) :-
    strip_module(Outer:Qualified, M, Goal),
    (   as_body(Goal, Converted)
    ->  '$fix_reach_of_cuts'(Converted, Body),
        '$level'(Level),
        solve(Body, M, scope(Level, S0, called), O, Place, S0, S, P0, P)
    ;   leaf(call(Goal), M, O, Place, S0, S, P0, P)
    ).

% Where it fails, call/1 has the error to raise.
as_body(Goal, Body) :- callable(Goal), Goal \= _:_, '$fails_on_error'('$body'(Goal, Body)).

solve(true, _, _, _, _, S, S, P, P) :- !.
solve((Guard, Goal), M, L, O, Place, S0, S, P0, P) :- is_guard(Guard, M, L), !,
    before(Goal, Place, AtGuard),
    cut(cut, L, O, AtGuard, S0, S1),
    expecting_failure(Place, Inside),
    L = scope(_, _, Culprit),
    just_once(opaque(Goal, M, O, Inside, S1, S, P0, P), Culprit, guard, Goal, O, Place, S1, S).
solve((A, B), M, L, O, Place, S0, S, P0, P) :- !,
    before(B, Place, First),
    solve(A, M, L, O, First, S0, S1, P0, P1),
    solve(B, M, L, O, Place, S1, S, P1, P).
solve(!, _, L, O, Place, S0, S, P, P) :- !,
    cut(cut, L, O, Place, S0, S).
solve('$marked_cut'(Mark), _, L, O, Place, S0, S, P, P) :- !,
    cut(Mark, L, O, Place, S0, S).
solve('$rule_body'(Guard, Body), M, L, O, Place, S0, S, P0, P) :- !,
    before((!, Body), Place, AtGuard),
    solve(Guard, M, L, O, AtGuard, S0, S1, P0, P1),
    before(Body, Place, AtNeck),
    cut(neck, L, O, AtNeck, S1, S2),
    solve(Body, M, L, O, Place, S2, S, P1, P).
solve($, M, L, O, Place, S0, S, P, P) :- is_guard($, M, L), !,
    cut(cut, L, O, Place, S0, S).
solve((Left ; Right), M, L, O, Place, S0, S, P0, P) :- !,
    call(O, fork(S0)),
    branches(Left, Right, M, L, O, Place, S0, S, P0, P).
solve((If -> Then), M, L, O, Place, S0, S, P0, P) :- !,
    ( condition(If, (!, Then), M, L, O, Place, Place, S0, S1, P0, P1) -> true ),
    commit(Then, O, Place, S0, S1, S2),
    solve(Then, M, L, O, Place, S2, S, P1, P).
solve((If *-> Then), M, L, O, Place, S0, S, P0, P) :- !,
    condition(If, Then, M, L, O, Place, Place, S0, S1, P0, P1),
    solve(Then, M, L, O, Place, S1, S, P1, P).
solve(Module:Qualified, Outer, L, O, Place, S0, S, P0, P) :- !,
    spend(Place),  % a body may be cyclic under a module
    strip_module(Outer:Module:Qualified, M, Goal),
    (   as_body(Goal, Body)
    ->  solve(Body, M, L, O, Place, S0, S, P0, P)
    ;   leaf(call(Goal), M, O, Place, S0, S, P0, P)
    ).
solve('$by_clauses'(Home:Goal), _, _, O, Place, S0, S, P0, P) :- !,  % even if it is tabled
    resolve(Goal, Home, [], O, Place, S0, S, P0, P).
solve(Goal, M, _, O, Place, S0, S, P0, P) :-
    spend(Place),
    (   '$describe'(M:Goal, Home, Properties),
        Properties \= [built_in|_]
    ->  '$as_received'(M:Goal, Called),
        (   memberchk(tabled, Properties)
        ->  P0 = [proof(Called, By, [])|P],
            Run = system:'$table_answer'(Home:Called, By),
            in_one_step(Called, Home, Run, (table), O, Place, S0, S)
        ;   resolve(Called, Home, Properties, O, Place, S0, S, P0, P)
        )
    ;   transparent(Goal, M, Inner)
    ->  call(O, step(call, Place, Inner, S0, S1)),
        opaque(Inner, M, O, Place, S1, S, P0, P)
    ;   system_goal(Goal, M, O, Place, S0, S, P0, P)
    ).

% Only in a clause is `$` more than a goal that succeeds.
is_guard($, M, scope(_, _, _/_)) :- '$describe'(M:($), _, [built_in|_]).

cut(Which, scope(Level, Entry, _), O, Place, S0, S) :-
    '$cut'(Level),
    call(O, cut(Which, Place, Entry, S0, S1)),
    call(O, step(!, Place, true, S1, S)).

commit(Then, O, Place, Entry, S0, S) :-
    call(O, cut(commit, Place, Entry, S0, S1)),
    call(O, step(!, Place, Then, S1, S)).

before(Goal, at(Depth, Rest, Ancestors, Owner), at(Depth, [Goal|Rest], Ancestors, Owner)).
expecting_failure(at(Depth, Rest, Ancestors, _), at(Depth, Rest, Ancestors, none)).

branches((If -> Then), Else, M, L, O, Place, S0, S, P0, P) :- !,
    ( Else == fail -> Tried = Place ; expecting_failure(Place, Tried) ),
    (   condition(If, (!, Then), M, L, O, Place, Tried, S0, S1, P0, P1)
    ->  commit(Then, O, Place, S0, S1, S2),
        solve(Then, M, L, O, Place, S2, S, P1, P)
    ;   branch(right, Else, M, L, O, Place, S0, S, P0, P)
    ).
branches((If *-> Then), Else, M, L, O, Place, S0, S, P0, P) :- !,
    expecting_failure(Place, Tried),
    (   condition(If, Then, M, L, O, Place, Tried, S0, S1, P0, P1)
    *-> solve(Then, M, L, O, Place, S1, S, P1, P)
    ;   call(O, otherwise(S0)),
        branch(right, Else, M, L, O, Place, S0, S, P0, P)
    ).
branches(Left, Right, M, L, O, Place, S0, S, P0, P) :-
    (   call(O, alternative(branch, S0, S1)),
        branch(left, Left, M, L, O, Place, S1, S, P0, P)
    ;   branch(right, Right, M, L, O, Place, S0, S, P0, P)
    ).

branch(Side, Goal, M, L, O, Place, S0, S, P0, P) :-
    call(O, step(Side, Place, Goal, S0, S1)),
    solve(Goal, M, L, O, Place, S1, S, P0, P).

condition(If, Then, M, scope(_, _, Head), O, Place, Tried, S0, S, P0, P) :-
    call(O, step(left, Place, (If, Then), S0, S1)),
    before(Then, Tried, Inner),
    '$level'(Level),
    solve(If, M, scope(Level, S1, Head), O, Inner, S1, S, P0, P).

resolve(Goal, Home, Properties, O, Place, S0, S, [proof(Goal, By, Proofs)|P], P) :-
    call(O, call(Goal, Home, Place, S0, Id)),
    (   memberchk(ssu, Properties)
    ->  Search = by_rule(Goal, Home, O, Place, Parent, By, Proofs, S0, S1)
    ;   Search = by_clause(Goal, Home, O, Place, Parent, By, Proofs, S0, S1)
    ),
    (   memberchk(det, Properties)
    ->  Parent = none,  % it cannot fail, so no failure of its clauses is to be explained
        functor(Goal, Name, Arity),
        ( Home == user -> Culprit = Name/Arity ; Culprit = Home:Name/Arity ),
        Run = just_once(Search, Culprit, property, Goal, O, Place, S0, S1)
    ;   Parent = Id,
        Run = Search
    ),
    call(O, around(Goal, Home, Place, Id, '$interpreter':Run)),
    spend(Place),
    call(O, exit(Id, S0, S1, S)).

by_clause(Goal, Home, O, Place, Id, By, Proofs, S0, S) :-
    '$level'(Level),
    use_clause(Goal, Home, Level, O, Place, Id, By, Proofs, S0, S).

by_rule(Goal, Home, O, Place, Id, By, Proofs, S0, S) :-
    '$level'(Level),
    (   use_clause(Goal, Home, Level, O, Place, Id, By, Proofs, S0, S)
    ;   call(O, otherwise(S0)),
        '$no_rule_error'(Home:Goal, Ball),
        raised(Ball, Goal, Home:Goal, O, Place, S0)
    ).

use_clause(Goal, Home, Level, O, Place, Id, By, Proofs, S0, S) :-
    Place = at(Depth, Rest, Ancestors, _),
    Deeper is Depth + 1,
    Event = clause(Goal, Home, Place, Id, Body, Origin, Owner, S0, S1),
    (   '$choices_show', '$last_useful_clause'(Home:Goal, Last)
    ->  '$level'(Before),
        call_nth(call(O, Event), Nth),
        ( Nth == Last -> '$cut'(Before) ; true )
    ;   call(O, Event)
    ),
    ( Origin = File:Line, Line > 0 -> By = clause(File, Line) ; By = asserted ),
    Inside = at(Deeper, Rest, [Goal-By|Ancestors], Owner),
    functor(Goal, Name, Arity),
    solve(Body, Home, scope(Level, S0, Name/Arity), O, Inside, S1, S, Proofs, []).

% The check of det/1 and $/0. Search solves Goal, and takes the state from S0 to S.
just_once(Search, Culprit, Kind, Goal, O, Place, S0, S) :-
    (   '$level'(Before),
        showing_choices(Search),
        '$level'(After),
        ( Before == After -> ! ; Outcome = nondet, At = S )
    ;   call(O, otherwise(S0)),
        Outcome = fail, At = S0
    ),
    (   var(Outcome)
    ->  true
    ;   Ball = error(determinism_error(Culprit, det, Outcome, Kind), _),
        raised(Ball, Goal, user:Goal, O, Place, At)
    ).

'$choices_show' :- nb_current('$choices_show', true).

showing_choices(Run) :-
    (   '$choices_show'
    ->  call(Run)
    ;   b_setval('$choices_show', true),
        call(Run),
        b_setval('$choices_show', false)
    ).

% The calls that only run another goal, so that its proof stands for theirs.
transparent(once(Goal), _, (call(Goal) -> true)).
transparent(ignore(Goal), _, (call(Goal) -> true ; true)).
transparent(if(If, Then, Else), _, (call(If) *-> call(Then) ; call(Else))).
transparent(phrase(Body, List), M, Goal) :- transparent(phrase(Body, List, []), M, Goal).
transparent(phrase(Body, List, Rest), _, Goal) :-
    nonvar(Body),
    \+ ( member(Input, [List, Rest]), nonvar(Input), Input \= [], Input \= [_|_] ),
    '$fails_on_error'(dcg_translate_rule((x --> Body), (x(Start, End) :- Goal))),
    Start-End = List-Rest.
transparent(call_dcg(Body, Start, End), _, Goal) :-
    strip_module(Body, _, Plain),
    callable(Plain),
    '$fails_on_error'(dcg_translate_rule((x --> Body), (x(Start, End) :- Goal))).
transparent(apply(Closure, Extra), M, Goal) :-
    is_list(Extra),
    Call =.. [call, Closure|Extra],
    transparent(Call, M, Goal).
transparent(main, M, Goal) :-
    current_prolog_flag(argv, Arguments),
    member(Module, [M, user, _]),
    current_predicate(Module:main/1),
    transparent(call(Module:main, Arguments), M, Goal).
transparent(Call, M, Inner) :-
    Call =.. [call, Closure|Extra],
    strip_module(M:Closure, Module, Partial),
    callable(Partial),
    Partial \= _:_,
    Partial =.. Parts,
    append(Parts, Extra, All),
    Goal =.. All,
    ( Module == M -> Inner = Goal ; Inner = Module:Goal ).

system_goal(catch(Goal, Catcher, Recovery), M, O, Place, S0, S, P0, P) :- !,
    catch(( call(O, step(call, Place, Goal, S0, S1)), opaque(Goal, M, O, Place, S1, S, P0, P) ),
          Ball,
          recover(Ball, Catcher, Recovery, M, O, Place, S0, S, P0, P)).
system_goal(Negation, M, O, Place, S0, S, [proof(Negation, By, [])|P], P) :-
    denies(Negation, Goal, By), !,
    call(O, call(Negation, system, Place, S0, Id)),
    \+ (   aside(M:Goal, O, Place, Proofs),
           call(O, refuted(Id, Goal, Proofs))
       ),
    call(O, step(built_in, Place, true, S0, S1)),
    call(O, exit(Id, S0, S1, S)).
system_goal(Goal, M, O, Place, S0, S, P0, P) :-
    leaf(Goal, M, O, Place, S0, S, P0, P).

denies(\+ Goal, Goal, negation).
denies(not(Goal), Goal, negation).
denies(forall(Condition, Action), (Condition, \+ Action), built_in).

% Interpreting takes memory that the program itself would not need. So the program may catch a lack
% of it only where one of its built-ins met that.
recover(Ball, Catcher, Recovery, M, O, Place, S0, S, P0, P) :-
    (   \+ '$is_stopping',
        ( is_out_of_memory(Ball) -> noted_place(Ball, _, _) ; true ),
        Ball = Catcher
    ->  set_ending(none),
        call(O, step(recovery, Place, Recovery, S0, S1)),
        opaque(Recovery, M, O, Place, S1, S, P0, P)
    ;   throw(Ball)
    ).

is_out_of_memory(Ball) :- subsumes_term(error(resource_error(memory), _), Ball).

leaf(Goal, M, O, Place, S0, S, [proof(Goal, By, [])|P], P) :-
    (   ( Goal = tnot(_) ; Goal == undefined )
    ->  Run = system:'$delaying_built_in'(M:Goal, By)
    ;   supervised(Goal, M, O, Place, Wrapped),
        (   functor(Goal, Name, Arity), sees_choices(Name/Arity)
        ->  Run = '$interpreter':showing_choices(M:Wrapped)
        ;   Run = M:Wrapped
        ),
        By = built_in
    ),
    in_one_step(Goal, system, Run, built_in, O, Place, S0, S).

sees_choices(Indicator) :- ( Indicator == ($)/1 -> true ; has_cleanup(Indicator, _, _) ).

% has_cleanup(Indicator, Setup, Cleanup), with the positions of those arguments.
has_cleanup(call_cleanup/2, none, 2).
has_cleanup(call_cleanup/3, none, 3).
has_cleanup(setup_call_cleanup/3, 1, 3).
has_cleanup(setup_call_catcher_cleanup/4, 1, 4).
has_cleanup(setup_and_call_cleanup/3, 1, 3).
has_cleanup(setup_and_call_cleanup/4, 1, 4).

% Run solves the Goal. For a built-in it is the Goal itself, with any goal arguments wrapped.
in_one_step(Goal, Home, Run, Label, O, Place, S0, S) :-
    call(O, call(Goal, Home, Place, S0, Id)),
    '$level'(Before),
    catch(call(O, around(Goal, Home, Place, Id, Run)), Ball, raised(Ball, Goal, Run, O, Place, S0)),
    '$level'(After),
    spend(Place),
    ( Before == After -> S1 = S0 ; call(O, alternative(answers(Goal), S0, S1)) ),
    call(O, step(Label, Place, true, S1, S2)),
    call(O, exit(Id, S0, S2, S)).

raised(Thrown, Goal, _:Run, O, Place, S) :-
    (   ( '$is_stopping' ; Run \== Goal, is_out_of_memory(Thrown) )
    ->  Ball = Thrown
    ;   (   Run \== Goal, Thrown = error(_, _), \+ noted_place(Thrown, _, _)
        ->  unwrapped(4, Thrown, Ball)
        ;   Ball = Thrown
        ),
        '$note_exception'(Ball, Goal, Place),
        call(O, raise(S, Ball))
    ),
    throw(Ball).

% The innermost place counts.
'$note_exception'(Ball, Goal, at(_, _, Ancestors, _)) :-
    (   noted_place(Ball, _, _)
    ->  true
    ;   nearest(Ancestors, Few),
        set_ending(raised(Ball, Goal, Few))
    ).

% An error that blames an argument must show it as the program gave it. It is a few Levels down.
unwrapped(Levels, Term, Plain) :-
    (   subsumes_term('$interpreter':closure(_, _, _), Term)
    ->  Term = _:closure(Plain, _, _)
    ;   compound(Term), Levels > 0
    ->  Lower is Levels - 1,
        mapargs(unwrapped(Lower), Term, Plain)
    ;   Plain = Term
    ).

% A goal that a library predicate calls is interpreted too, so that the bounds hold inside it.
supervised(Goal, M, O, Place, Run) :-
    (   Goal = $(Qualified), '$describe'(M:Goal, _, _)
    ->  strip_module(Qualified, _, Culprit),
        Run = system:'$call_det'('$interpreter':closure(M:Qualified, O, Place), Culprit, goal)
    ;   '$meta_modes'(M, Goal, Modes),
        Goal =.. [Name|Arguments],
        \+ needs_plain_goals(Name)
    ->  functor(Goal, _, Arity),
        foldl(supervised_argument(Name/Arity, M, O, Place), Modes, Arguments, Wrapped, 1, _),
        Run =.. [Name|Wrapped]
    ;   Run = Goal
    ).

% Supervising wraps a goal in a closure. These would look into the closure, keep it for later, or
% take its steps for the goal's. Those that explain have an observer of their own, and call/N comes
% here only to raise its error.
needs_plain_goals(Name) :-
    memberchk(Name, [@, freeze, when, initialization, at_initialization, thread_initialization,
                     listen, unlisten, alarm, alarm_at, why, why_not, trace, call, call_delays,
                     call_with_depth_limit, call_with_inference_limit]).

% These copy a goal or look at its variables, so its closure must carry no other goals.
takes_variables(Name/Arity, Position, Mode) :-
    (   ( Name == (>>) ; Name == (/) )
    ->  Position =:= 2
    ;   Mode == 0,
        memberchk(Name/Arity, [foreach/_, distinct/1, reduced/1])
    ).

% A setup must run to its end even when the steps are used up, and a cleanup may outlive the run.
runs_unseen(Indicator, Position) :-
    has_cleanup(Indicator, Setup, Cleanup),
    ( Position == Cleanup -> true ; Position == Setup, \+ has_endless_steps ).

has_endless_steps :- b_getval('$run', run(_, Key, _)), nb_getval(Key, inf).

supervised_argument(Name/Arity, M, O, Place, Mode, Argument, Wrapped, Position, Next) :-
    Next is Position + 1,
    (   Mode == (^)
    ->  quantifiers(M:Argument, Bound, Goal),
        % bagof/3 must not take the variables of the place for free ones.
        term_variables(O-Place, Hidden),
        term_variables(Goal, Own),
        term_variables(Own-Hidden, All),
        append(Own, Others, All),
        Wrapped = (Bound-Others)^('$interpreter':closure(Goal, O, Place))
    ;   takes_variables(Name/Arity, Position, Mode)
    ->  arg(1, Place, Depth),
        Wrapped = '$interpreter':closure(M:Argument, O, at(Depth, [], [], none))
    ;   integer(Mode), \+ runs_unseen(Name/Arity, Position)
    ->  Wrapped = '$interpreter':closure(M:Argument, O, Place)
    ;   Wrapped = Argument
    ).

quantifiers(Qualified, Bound, Goal) :-
    strip_module(Qualified, M, Plain),
    (   nonvar(Plain), Plain = Variables^Inner
    ->  Bound = [Variables|More],
        quantifiers(M:Inner, More, Goal)
    ;   Bound = [],
        Goal = M:Plain
    ).

closure(M:G, O, Place) :- aside(M:G, O, Place, _).
closure(M:G, O, Place, A) :- aside(M:call(G, A), O, Place, _).
closure(M:G, O, Place, A, B) :- aside(M:call(G, A, B), O, Place, _).
closure(M:G, O, Place, A, B, C) :- aside(M:call(G, A, B, C), O, Place, _).
closure(M:G, O, Place, A, B, C, D) :- aside(M:call(G, A, B, C, D), O, Place, _).
closure(M:G, O, Place, A, B, C, D, E) :- aside(M:call(G, A, B, C, D, E), O, Place, _).
closure(M:G, O, Place, A, B, C, D, E, F) :- aside(M:call(G, A, B, C, D, E, F), O, Place, _).

% A search of its own, off the main line. Its state is `aside`.
aside(Goal, O, at(Depth, _, Ancestors, _), Proofs) :-
    Deeper is Depth + 1,
    opaque(Goal, user, O, at(Deeper, [], Ancestors, none), aside, _, Proofs, []).
