% Why a goal has no answer: an observer that notes, for each clause that was tried, the goal
% furthest into its body that had no solution. Its state counts the goals that the body has proved.
:- module(failures, ['$find_failure'/5]).

:- dynamic failed/2,    % failed(Call, Goal): it had no solution
           solved/1,    % solved(Call)
           tried/3,     % tried(Call, Origin, Attempt), in order
           furthest/3,  % furthest(Attempt, Progress, Call)
           home/2,      % home(Call, Module), for a goal that has clauses
           exhausted/2, % exhausted(Call, Constrained): no cut kept a clause from being tried
           refutation/2.

% Outcome is failure/2, or else how the interpreter ended. Fails if the goal has an answer.
'$find_failure'(Goal, Depth, Size, Steps, Outcome) :-
    new_id(Root),
    call_cleanup(search(Root, Goal, Depth, Size, Steps, Outcome), forget_since(Root)).

search(Root, Goal, Depth, Size, Steps, Outcome) :-
    Observer = '$failures':observe(search(Root, Depth)),
    (   '$interpret'(Goal, Observer, Steps, 0, Found)
    ->  Found \= proved(_, _),
        Outcome = Found
    ;   set_flag('$failures_left', Size),
        strip_module(Goal, _, Plain),
        of_query(Root, Plain, Depth, Outcome)
    ).

% Older records belong to a search around this one, whose program has called why_not/2 itself.
forget_since(Root) :-
    forall(( member(Record, [failed(_, _), solved(_), tried(_, _, _), furthest(_, _, _),
                             home(_, _), exhausted(_, _), refutation(_, _)]),
             call(Record),
             arg(1, Record, Id),
             Id >= Root ),
           retractall(Record)).

new_id(Id) :- flag('$failures', Id, Id + 1).

observe(search(Root, Limit), call(Goal, at(Depth, _, _, Owner), Progress, Id)) :-
    Owner \== none, Depth =< Limit, !,
    new_id(Id),
    (   true
    ;   (   retract(solved(Id))
        ->  forget(Id)
        ;   Owner == root
        ->  offer(Root, Progress, Id, Goal)
        ;   offer(Owner, Progress, Id, Goal)
        ),
        fail
    ).
observe(_, exit(_, _, Id, Progress, _, Next)) :- integer(Progress), !,
    Next is Progress + 1,
    ( ( Id == none ; solved(Id) ) -> true ; assertz(solved(Id)) ).
observe(_, clause(Goal, Home, _, Id, Body, Origin, Attempt, _, 0)) :- Id \== none, !,
    assertz(home(Id, Home)),
    (   '$clause'(Home:Goal, Body, Origin)
    ;   ( term_attvars(Goal, []) -> assertz(exhausted(Id, false)) ; assertz(exhausted(Id, true)) ),
        fail
    ),
    ( solved(Id) -> Attempt = none ; new_id(Attempt), assertz(tried(Id, Origin, Attempt)) ).
observe(_, refuted(Id, Goal, Proofs)) :- Id \== none, !,
    assertz(refutation(Id, Goal-Proofs)).
observe(_, Event) :-
    '$unobserved'(Event).

% Of two failures at one point, the first is kept.
offer(Attempt, Progress, Id, Goal) :-
    (   furthest(Attempt, Best, _), Best >= Progress
    ->  forget(Id)
    ;   forget_attempt(Attempt),
        assertz(furthest(Attempt, Progress, Id)),
        copy_term_nat(Goal, Bare),
        assertz(failed(Id, Bare))
    ).

forget(Id) :-
    retractall(failed(Id, _)),
    retractall(home(Id, _)),
    retractall(exhausted(Id, _)),
    retractall(refutation(Id, _)),
    forall(retract(tried(Id, _, Attempt)), forget_attempt(Attempt)).

forget_attempt(Attempt) :- forall(retract(furthest(Attempt, _, Id)), forget(Id)).

of_query(Root, Goal, Depth, Failure) :-
    (   furthest(Root, Progress, Id)
    ->  failure_of(Id, Depth, Inner),
        Inner = failure(Failed, _),
        (   Progress =:= 0, Failed =@= Goal
        ->  Failure = Inner, Failed = Goal
        ;   Failure = failure(Goal, [failed(Inner)])
        )
    ;   Failure = failure(Goal, [built_in])
    ).

failure_of(Id, Depth, failure(Goal, Reasons)) :-
    failed(Id, Goal),
    (   refutation(Id, Proved-Proofs)
    ->  ( Proofs = [Proof] -> true ; Proof = proof(Proved, query, Proofs) ),
        Reasons = [proved(Proof)]
    ;   home(Id, Home)
    ->  flag('$failures_left', Left, Left - 1),
        (   ( Depth =< 0 ; Left =< 0 ) -> Reasons = [cut_off]
        ;   by_clauses(Id, Goal, Home, Depth, Reasons)
        )
    ;   Reasons = [built_in]
    ).

by_clauses(Id, Goal, Home, Depth, Reasons) :-
    Lower is Depth - 1,
    findall(Progress-(Origin-Call),
            ( tried(Id, Origin, Attempt), progress(Attempt, Progress, Call) ), Attempts),
    sort(1, @>=, Attempts, Furthest),
    first_few(Furthest, 5, Shown, Hidden),
    maplist(attempt_reason(Lower), Shown, Entered),
    ( Hidden =:= 0 -> More = [] ; More = [more_tried(Hidden)] ),
    passed_over(Id, Goal, Home, Passed),
    (   nb_current('$shows_near_misses', false)
    ->  Clashes = [], Last = [], None = no_match  % even `no_clauses` would tell of the others
    ;   '$near_misses'(Goal, Home, Clashes),
        ( lacks_base_case(Goal, Home, Entered) -> Last = [no_base_case] ; Last = [] ),
        None = no_clauses
    ),
    append([Entered, More, Passed, Clashes, Last], All),
    ( All == [] -> Reasons = [None] ; Reasons = All ).

% The clauses whose heads match, but whose bodies were not entered.
passed_over(Id, Goal, Home, Reasons) :-
    (   exhausted(Id, false)
    ->  Reasons = []
    ;   findall(Origin, tried(Id, Origin, _), Tried),
        length(Tried, Count),
        Enough is Count + 3,
        findall(Origin, limit(Enough, '$clause'(Home:Goal, _, Origin)), Matching),
        unentered(Matching, Tried, Id, All),
        first_few(All, 3, Reasons, _)
    ).

unentered([], _, _, []).
unentered([Origin|Origins], Tried, Id, Reasons) :-
    (   Tried = [Origin|Later]
    ->  unentered(Origins, Later, Id, Reasons)
    ;   ( Tried == [], \+ exhausted(Id, _) -> Why = cut ; Why = constraint ),
        clause_reason(Why, Origin, Reason),
        Reasons = [Reason|More],
        unentered(Origins, Tried, Id, More)
    ).

% Every clause calls the predicate again. It is said once, where the recursion ends.
lacks_base_case(Goal, Home, Entered) :-
    functor(Goal, Name, Arity),
    functor(Head, Name, Arity),
    \+ memberchk(clause(_, _, failed(failure(Head, _))), Entered),
    \+ \+ '$clause'(Home:Head, _, _),
    forall('$clause'(Home:Head, Body, _), always_calls(Body, Name/Arity)).

always_calls((A, B), Indicator) :- !, ( always_calls(A, Indicator) ; always_calls(B, Indicator) ).
always_calls(Goal, Name/Arity) :- functor(Goal, Name, Arity).

progress(Attempt, Progress, Call) :-
    ( furthest(Attempt, Progress, Call) -> true ; Progress = -1, Call = none ).

attempt_reason(Depth, _-(Origin-Call), Reason) :-
    (   Call == none
    ->  Why = failed(failure(fail, [built_in]))
    ;   failure_of(Call, Depth, Failure), Why = failed(Failure)
    ),
    clause_reason(Why, Origin, Reason).

clause_reason(Why, File:Line, clause(File, Line, Why)).

first_few(List, Most, Few, Others) :-
    length(List, Length),
    Count is min(Length, Most),
    length(Few, Count),
    append(Few, _, List),
    Others is Length - Count.
