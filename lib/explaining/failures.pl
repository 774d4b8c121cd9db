% Why a goal has no answer: an observer that notes, for each clause that was tried, the goal
% furthest into its body that had no solution. Its state is s(Progress, Choices): the count of the
% goals that the body has proved, and what cuts.pl keeps of the alternatives.
:- module(failures, ['$find_failure'/5, '$plain_failure'/2]).

:- dynamic failed/4,    % failed(Call, Goal, Cuts, Notes): it had no solution, after those
           solved/1,    % solved(Call)
           tried/3,     % tried(Call, Origin, Attempt), in order
           furthest/3,  % furthest(Attempt, Progress, Call)
           home/2,      % home(Call, Module), for a goal of the program's own
           exhausted/2, % exhausted(Call, Constrained): no cut kept a clause from being tried
           cut_in/2,    % cut_in(Attempt, Where): the first cut that it passed
           refutation/2,
           told/2.      % told(Root, Goal): a tabled goal whose failure has been explained

% Outcome is failure/2, or else how the interpreter ended. Fails if the goal has an answer.
'$find_failure'(Goal, Depth, Size, Steps, Outcome) :-
    new_id(Root),
    call_cleanup(search(Root, Goal, Depth, Size, Steps, Outcome), forget_since(Root)).

search(Root, Goal, Depth, Size, Steps, Outcome) :-
    Observer = '$failures':observe(search(Root, Depth)),
    '$no_choices'(Choices),
    (   '$first_outcome'('$interpret'(Goal, Observer, Steps, s(0, Choices), Each), Each, Found)
    ->  Found \= proved(_, _),
        Outcome = Found
    ;   set_flag('$explain_failures_left', Size),
        b_setval('$failure_search', search(Root, Steps)),
        strip_module(Goal, _, Plain),
        of_query(Root, Plain, Depth, Outcome)
    ).

% As why_not/2 gives it: without the places of cuts, and without remarks.
'$plain_failure'(failure(Goal, Reasons), failure(Goal, Plain)) :-
    exclude(is_remark, Reasons, Kept),
    maplist(plain_reason, Kept, Plain).

is_remark(discarded(_, _, _)).
is_remark(found_nothing(_)).

plain_reason(Reason, Plain) :-
    (   Reason = clause(File, Line, Why) -> Plain = clause(File, Line, How), plain_reason(Why, How)
    ;   ( Reason = failed(Failure) ; Reason = failed(Failure, _) )
    ->  Plain = failed(Inner), '$plain_failure'(Failure, Inner)
    ;   Reason = cut(_, _) -> Plain = cut
    ;   Plain = Reason
    ).

% Older records belong to a search around this one, whose program has called why_not/2 itself.
forget_since(Root) :-
    forall(( member(Record, [failed(_, _, _, _), solved(_), tried(_, _, _), furthest(_, _, _),
                             home(_, _), exhausted(_, _), cut_in(_, _), refutation(_, _),
                             told(_, _)]),
             call(Record),
             arg(1, Record, Id),
             Id >= Root ),
           retractall(Record)).

new_id(Id) :- flag('$explain_failures', Id, Id + 1).

observe(search(Root, Limit), call(Goal, Home, at(Depth, _, _, Owner), State, Id)) :-
    Owner \== none, Depth =< Limit, !,
    new_id(Id),
    ( Home == system -> true ; assertz(home(Id, Home)) ),
    (   true
    ;   (   retract(solved(Id))
        ->  forget(Id)
        ;   Owner == root
        ->  offer(Root, State, Id, Goal)
        ;   offer(Owner, State, Id, Goal)
        ),
        fail
    ).
observe(_, exit(Id, s(Progress, _), s(_, Choices), s(Next, Choices))) :- !,
    Next is Progress + 1,
    ( ( Id == none ; solved(Id) ) -> true ; assertz(solved(Id)) ).
observe(_, clause(Goal, Home, _, Id, Body, Origin, Attempt, s(_, Choices0), s(0, Choices))) :- !,
    (   Id == none
    ->  '$choose_clause'(Home:Goal, Id, Body, Origin, Choices0, Choices)
    ;   '$choose_clause'(Home:Goal, Id, Body, Origin, Choices0, Choices)
    ;   ( term_attvars(Goal, []) -> assertz(exhausted(Id, false)) ; assertz(exhausted(Id, true)) ),
        fail
    ),
    (   ( Id == none ; solved(Id) )
    ->  Attempt = none
    ;   new_id(Attempt),
        assertz(tried(Id, Origin, Attempt))
    ).
% A failure inside findall/3 shows only later, as a wrong total or a list that is too short.
observe(_, around(findall(_, Goal, Found), system, _, Id, Run)) :- Id \== none, !,
    call(Run),
    ( Found == [] -> b_setval('$found_nothing', Id-Goal) ; true ).
observe(_, alternative(What, s(Progress, Choices0), s(Progress, Choices))) :- !,
    '$add_choice'(What, Choices0, Choices).
observe(_, cut(Which, Place, s(_, Entry), s(Progress, Choices0), s(Progress, Choices))) :- !,
    Place = at(_, _, Ancestors, Attempt),
    ( Ancestors = [_-By|_] -> true ; By = query ),
    (   ( compound(Which) ; Which == neck ), integer(Attempt), \+ cut_in(Attempt, _)
    ->  assertz(cut_in(Attempt, Which-By))
    ;   true
    ),
    new_id(Time),
    '$cut_choices'(Time, Which-By, Entry, Choices0, Choices).
observe(_, refuted(Id, Goal, Proofs)) :- Id \== none, !,
    assertz(refutation(Id, Goal-Proofs)).
observe(_, Event) :-
    '$unobserved'(Event).

% Of two failures at one point, the first is kept.
offer(Attempt, s(Progress, Choices), Id, Goal) :-
    (   furthest(Attempt, Best, _), Best >= Progress
    ->  forget(Id)
    ;   forget_attempt(Attempt),
        assertz(furthest(Attempt, Progress, Id)),
        copy_term_nat(Goal, Bare),
        '$cuts_since'(Attempt, Choices, Cuts),
        notes_since(Attempt, Notes),
        assertz(failed(Id, Bare, Cuts, Notes))
    ).

notes_since(Attempt, Notes) :-
    (   nb_current('$found_nothing', Call-Goal), Call > Attempt
    ->  copy_term_nat(Goal, Bare), Notes = [found_nothing(Bare)]
    ;   Notes = []
    ).

forget(Id) :-
    retractall(failed(Id, _, _, _)),
    retractall(home(Id, _)),
    retractall(exhausted(Id, _)),
    retractall(refutation(Id, _)),
    forall(retract(tried(Id, _, Attempt)),
           ( forget_attempt(Attempt), retractall(cut_in(Attempt, _)) )).

forget_attempt(Attempt) :- forall(retract(furthest(Attempt, _, Id)), forget(Id)).

of_query(Root, Goal, Depth, Failure) :-
    (   furthest(Root, Progress, Id)
    ->  failure_of(Id, Depth, Inner),
        Inner = failure(Failed, _),
        (   Progress =:= 0, Failed =@= Goal
        ->  Failure = Inner, Failed = Goal
        ;   remarks_before(Id, Root, Remarks),
            Failure = failure(Goal, [failed(Inner)|Remarks])
        )
    ;   Failure = failure(Goal, [built_in])
    ).

failure_of(Id, Depth, failure(Goal, Reasons)) :-
    failed(Id, Goal, _, _),
    (   refutation(Id, Proved-Proofs)
    ->  '$through_tables'(Proofs, Whole),
        ( Whole = [Proof] -> true ; Proof = proof(Proved, query, Whole) ),
        Reasons = [proved(Proof)]
    ;   home(Id, Home)
    ->  flag('$explain_failures_left', Left, Left - 1),
        (   ( Depth =< 0 ; Left =< 0 ) -> Reasons = [cut_off]
        ;   '$describe'(Home:Goal, _, Properties), memberchk(tabled, Properties)
        ->  by_table(Goal, Home, Depth, Reasons)
        ;   by_clauses(Id, Goal, Home, Depth, Reasons)
        )
    ;   Goal = tnot(Negated), tabled_proof(Negated, Proof)
    ->  Reasons = [proved(Proof)]
    ;   Reasons = [built_in]
    ).

tabled_proof(Goal, Proof) :-
    b_getval('$failure_search', search(_, Steps)),
    once('$interpret'(user:Goal, '$unobserved', Steps, none, proved(_, Proofs))),
    '$through_tables'(Proofs, [Proof]).

% The search only looked the goal up. Now its clauses are tried, with the tables for their subgoals.
% That is done once for each goal, or a cycle would be followed for ever.
by_table(Goal, Home, Depth, Reasons) :-
    b_getval('$failure_search', search(Root, Steps)),
    (   told(Root, Other), Other =@= Home:Goal
    ->  Reasons = [repeated]
    ;   assertz(told(Root, Home:Goal)),
        new_id(Top),
        '$no_choices'(Choices),
        Observer = '$failures':observe(search(Top, Depth)),
        (   copy_term(Goal, Copy),
            '$interpret'('$by_clauses'(Home:Copy), Observer, Steps, s(0, Choices), Outcome)
        ->  ( Outcome = proved(_, _) -> Reasons = [not_in_table] ; Reasons = [cut_off] )
        ;   furthest(Top, _, Id),
            by_clauses(Id, Goal, Home, Depth, Reasons)
        )
    ).

by_clauses(Id, Goal, Home, Depth, Reasons) :-
    Lower is Depth - 1,
    findall(Progress-(Origin-Call),
            ( tried(Id, Origin, Attempt), progress(Attempt, Progress, Call) ), Attempts),
    sort(1, @>=, Attempts, Furthest),
    first_few(Furthest, 5, Shown, Hidden),
    maplist(attempt_reason(Id, Lower), Shown, Entered),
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
        findall(Origin, limit(Enough, '$chosen_clause'(Home:Goal, _, Origin)), Matching),
        unentered(Matching, Tried, Id, All),
        first_few(All, 3, Reasons, _)
    ).

unentered([], _, _, []).
unentered([Origin|Origins], Tried, Id, Reasons) :-
    (   Tried = [Origin|Later]
    ->  unentered(Origins, Later, Id, Reasons)
    ;   ( Tried == [], \+ exhausted(Id, _) -> last_cut(Id, Why) ; Why = constraint ),
        clause_reason(Why, Origin, Reason),
        Reasons = [Reason|More],
        unentered(Origins, Tried, Id, More)
    ).

last_cut(Id, cut(Kind, Place)) :-
    (   tried(Id, _, Attempt), cut_in(Attempt, Where)
    ->  '$cut_place'(Where, Kind, Place)
    ;   Kind-Place = cut-unknown
    ).

% What happened on the way to a failed call. The clauses of its parent are told of elsewhere.
remarks_before(Call, Parent, Remarks) :-
    failed(Call, _, Cuts, Notes),
    '$discards'(Cuts, Parent, Discards),
    append(Discards, Notes, Remarks).

% Every clause calls the predicate again. It is said once, where the recursion ends.
lacks_base_case(Goal, Home, Entered) :-
    functor(Goal, Name, Arity),
    functor(Head, Name, Arity),
    \+ memberchk(clause(_, _, failed(failure(Head, _), _)), Entered),
    \+ \+ '$clause'(Home:Head, _, _),
    forall('$clause'(Home:Head, Body, _), always_calls(Body, Name/Arity)).

always_calls((A, B), Indicator) :- !, ( always_calls(A, Indicator) ; always_calls(B, Indicator) ).
always_calls(Goal, Name/Arity) :- functor(Goal, Name, Arity).

progress(Attempt, Progress, Call) :-
    ( furthest(Attempt, Progress, Call) -> true ; Progress = -1, Call = none ).

attempt_reason(Id, Depth, _-(Origin-Call), Reason) :-
    (   Call == none
    ->  Why = failed(failure(fail, [built_in]), [])
    ;   failure_of(Call, Depth, Failure),
        remarks_before(Call, Id, Remarks),
        Why = failed(Failure, Remarks)
    ),
    clause_reason(Why, Origin, Reason).

clause_reason(Why, File:Line, clause(File, Line, Why)).

first_few(List, Most, Few, Others) :-
    length(List, Length),
    Count is min(Length, Most),
    length(Few, Count),
    append(Few, _, List),
    Others is Length - Count.
