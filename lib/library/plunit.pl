% Unit tests.
%
% Each unit is a module. begin_tests/2 makes the loader send the clauses that follow there, and
% gives it the loader's hook '$final_expansion'/2, which turns each clause of test/1,2 into one of
% '$test'(Name, Options, Place). run_tests/1 runs the bodies of those clauses, and judges each
% outcome by the options. A unit inside another is a module that imports all of the outer one.
:- module(plunit, [
    begin_tests/1, begin_tests/2, end_tests/1, run_tests/0, run_tests/1, set_test_options/1,
    load_test_files/1, '$expand_test'/2
]).
:- dynamic unit/5.  % unit(Name, Module, ModuleAround, Options, Place)

begin_tests(Unit) :- begin_tests(Unit, []).

begin_tests(Unit, Options) :-
    must_be(atom, Unit),
    must_be(list, Options),
    atom_concat(plunit_, Unit, Module),
    (   '$load_context'(Around, File, _, Line)
    ->  true
    ;   permission_error(begin, test_unit_outside_a_file, Unit)
    ),
    ( within(Around, Module) -> permission_error(begin, open_test_unit, Unit) ; true ),
    '$enter_unit'(Module),
    % A unit of the same name in another file adds to these tests, and must not replace them.
    multifile(Module:'$test'/3),
    retractall(Module:'$final_expansion'(_, _)),
    assertz(Module:('$final_expansion'(Term, Clause) :- system:'$expand_test'(Term, Clause))),
    retractall(unit(Unit, _, _, _, _)),
    assertz(unit(Unit, Module, Around, Options, File:Line)),
    forall(( member(Option, Options), \+ is_unit_option(Option) ),
           complain(warning, File:Line, Unit, "a unit ignores the option ~q", [Option])),
    inherit(Module).

is_unit_option(Option) :-
    memberchk(Option, [blocked(_), condition(_), setup(_), cleanup(_), sto(_), concurrent(_)]).

% The open units are those from the module that is loading outward, so they need no stack.
end_tests(Unit) :-
    (   '$load_context'(Current, _, _, _),
        unit(Unit, Module, Around, _, _),
        within(Current, Module)
    ->  true
    ;   existence_error(open_test_unit, Unit)
    ),
    ( unit(_, Around, _, _, _) -> '$enter_unit'(Around) ; '$enter_unit'([]) ),
    (   Current \== Module, unit(Inner, Current, _, _, Place)
    ->  complain(warning, Place, Inner, "the unit has no end_tests/1", [])
    ;   true
    ).

within(Module, Outer) :-
    unit(_, Module, Around, _, _),
    ( Module == Outer -> true ; within(Around, Outer) ), !.

% A unit sees all of the module that it tests, and of the units around it.
inherit(Module) :-
    (   unit(_, Module, Around, _, _), Around \== user
    ->  inherit(Around),
        forall(current_predicate(Around:Indicator), Module:import(Around:Indicator))
    ;   true
    ).

'$expand_test'(Clause, ('$test'(Name, Options, File:Line) :- Body)) :-
    ( Clause = (Head :- Body) -> true ; Head = Clause, Body = true ),
    nonvar(Head),
    ( Head = test(Name), Given = [] ; Head = test(Name, Given) ), !,
    ( is_list(Given) -> Listed = Given ; Listed = [Given] ),
    maplist(normal_option, Listed, Options),
    ( is_contradictory(Options) -> domain_error(compatible_test_options, Given) ; true ),
    '$load_context'(_, File, _, Line).
'$expand_test'(Clause, Clause).

normal_option(Given, Option) :-
    must_be(callable, Given),
    functor(Given, Name, Arity),
    (   memberchk(Name/Arity, [(=)/2, (==)/2, (=:=)/2, (=@=)/2]) -> Option = true(Given)
    ;   Given = error(Formal) -> Option = throws(error(Formal, _))
    ;   Given = error(_, _) -> Option = throws(Given)
    ;   Given = exception(Ball) -> Option = throws(Ball)
    ;   Given == false -> Option = fail
    ;   ( Given = all(Comparison) ; Given = set(Comparison) )
    ->  must_be(nonvar, Comparison),
        ( functor(Comparison, _, 2) -> Option = Given ; type_error(comparison, Comparison) )
    ;   memberchk(Name/Arity,
                  [ true/0, true/1, fail/0, throws/1, nondet/0, blocked/1, fixme/1,
                    condition/1, setup/1, cleanup/1, forall/1, sto/1, timeout/1 ])
    ->  Option = Given
    ;   domain_error(test_option, Given)
    ).

% One of two such options would go unchecked.
is_contradictory(Options) :-
    select(Option, Options, Others),
    member(Other, Others),
    Option \== Other,
    maplist(expectation, [Option, Other], Pair),
    ( Pair = [no_answer, _] ; Pair = [answers, answers] ), !.

expectation(fail, no_answer).
expectation(throws(_), no_answer).
expectation(all(_), answers).
expectation(set(_), answers).
expectation(true(_), check).

set_test_options(Options) :- must_be(list, Options).

% Loads x.plt beside each x.pl that defines something.
load_test_files(_) :-
    forall(( source_file(File), atom_concat(File, t, Tests), exists_file(Tests) ),
           ensure_loaded(user:Tests)).

run_tests :- findall(Unit, unit(Unit, _, _, _, _), Units), run_tests(Units).

run_tests(Spec) :-
    must_be(nonvar, Spec),
    ( is_list(Spec) -> Specs = Spec ; Specs = [Spec] ),
    maplist(unit_results, Specs, Results),
    append(Results, All),
    maplist(count_of(All), [passed, failed, blocked, skipped], [Passed, Failed, Blocked, Skipped]),
    ( Blocked > 0 -> format(user_error, "% ~d blocked~n", [Blocked]) ; true ),
    (   Failed > 0
    ->  format(user_error, "% ~d failed, ~d passed~n", [Failed, Passed]),
        fail
    ;   Passed > 0
    ->  format(user_error, "% All ~d tests passed~n", [Passed])
    ;   format(user_error, "% No test passed or failed; ~d skipped~n", [Skipped])
    ).

count_of(Results, Kind, Count) :- aggregate_all(count, member(Kind, Results), Count).

unit_results(Spec, Results) :-
    ( Spec = Unit:Names -> true ; Unit = Spec ),
    ( unit(Unit, Module, _, Options, Place) -> true ; existence_error(test_unit, Unit) ),
    forall(( chosen(Names, Name), nonvar(Name), \+ '$clause'(Module:'$test'(Name, _, _), _, _) ),
           existence_error(test, Unit:Name)),
    inherit(Module),
    Run = test_result(Module, Unit, Names, Result),
    findall(Result, prepared(subject(Module, Options, Place, Unit), Run, Result), Results).

chosen(Names, Name) :- ( is_list(Names) -> member(Name, Names) ; Name = Names ).

% Gives the solutions of Run between the setup and the cleanup, if the options let it run at all.
% A Subject, which is a test or a unit, is subject(Module, Options, Place, Name).
prepared(subject(_, Options, _, _), _, Result) :- memberchk(blocked(_), Options), !,
    Result = blocked.
prepared(Subject, Run, Result) :-
    option_outcome(condition, Subject, Condition),
    (   Condition == false
    ->  Result = skipped
    ;   \+ has_succeeded(Condition, condition, error, Subject)
    ->  Result = failed
    ;   option_outcome(setup, Subject, Setup),
        has_succeeded(Setup, setup, error, Subject)
    ->  call_cleanup(Run, clean_up(Subject))
    ;   Result = failed
    ).

clean_up(Subject) :-
    option_outcome(cleanup, Subject, Outcome),
    ignore(has_succeeded(Outcome, cleanup, warning, Subject)).

option_outcome(Kind, subject(Module, Options, _, _), Outcome) :-
    Option =.. [Kind, Goal],
    option(Option, Options, true),
    attempt(Module:Goal, Outcome).

% If the goal of an option did not succeed, this says why before it fails.
has_succeeded(true(_), _, _, _).
has_succeeded(false, Kind, Severity, subject(_, _, Place, Name)) :-
    complain(Severity, Place, Name, "its ~w did not succeed", [Kind]),
    fail.
has_succeeded(raised(Ball), Kind, Severity, subject(_, _, Place, Name)) :-
    '$exception_text'(Ball, Text),
    complain(Severity, Place, Name, "in its ~w: ~w", [Kind, Text]),
    fail.

test_result(Module, Unit, Names, Result) :-
    '$clause'(Module:'$test'(Name, Options, Place), Body, _),
    \+ \+ chosen(Names, Name),
    Subject = subject(Module, Options, Place, Unit:Name),
    (   memberchk(forall(Generator), Options), \+ memberchk(blocked(_), Options)
    ->  attempt(findall(Generator, Module:Generator, Cases), Outcome),
        (   \+ has_succeeded(Outcome, generator, error, Subject) -> Result = failed
        ;   Cases == [] -> Result = skipped
        ;   member(Generator, Cases),
            prepared(Subject, judged(Subject, Body, Result), Result)
        )
    ;   prepared(Subject, judged(Subject, Body, Result), Result)
    ).

judged(subject(Module, Options, Place, Name), Body, Result) :-
    (   member(Option, Options),
        Option =.. [Kind, Comparison],
        memberchk(Kind, [all, set])
    ->  Comparison =.. [Test, Template, Expected],
        Goal = collected(Kind, Template, Module:Body, Expected, Found, Wanted),
        Checks = [each(Test, Found, Wanted)|Options]
    ;   Goal = Module:Body,
        Checks = Options
    ),
    timed_attempt(Options, Goal, Outcome),
    (   fault(Outcome, Module, Checks, Format, Arguments)
    ->  (   memberchk(fixme(_), Options)
        ->  Result = blocked
        ;   complain(error, Place, Name, Format, Arguments),
            Result = failed
        )
    ;   Result = passed,
        (   Outcome == true(nondet), \+ memberchk(nondet, Options)
        ->  complain(warning, Place, Name, "it succeeded with a choice point", [])
        ;   true
        )
    ).

collected(all, Template, Goal, Expected, Found, Expected) :- findall(Template, Goal, Found).
collected(set, Template, Goal, Expected, Found, Wanted) :-
    findall(Template, Goal, All),
    sort(All, Found),
    sort(Expected, Wanted).

% The limit is set around attempt/2, which lets its end pass. So throws/1 cannot accept it.
timed_attempt(Options, Goal, Outcome) :-
    (   memberchk(timeout(Seconds), Options), number(Seconds), Seconds > 0
    ->  '$catch_own'(call_with_time_limit(Seconds, attempt(Goal, Outcome)), _,
                     Outcome = late(Seconds))
    ;   attempt(Goal, Outcome)
    ).

attempt(Goal, Outcome) :-
    (   '$catch_own'(( '$level'(Before), Goal, '$level'(After) ), Ball, true)
    ->  (   nonvar(Ball) -> Outcome = raised(Ball)
        ;   Before == After -> Outcome = true(det)
        ;   Outcome = true(nondet)
        )
    ;   Outcome = false
    ).

fault(late(Seconds), _, _, "it took more than ~w seconds", [Seconds]).
fault(raised(Ball), _, Options, "~w", [Text]) :-
    \+ ( memberchk(throws(Expected), Options), subsumes_term(Expected, Ball) ),
    '$exception_text'(Ball, Text).
fault(false, _, Options, "it failed", []) :-
    \+ memberchk(fail, Options).
fault(true(_), Module, Options, Format, Arguments) :-
    (   memberchk(fail, Options)
    ->  Format = "it succeeded, but should fail", Arguments = []
    ;   memberchk(throws(Expected), Options)
    ->  Format = "it succeeded, but should raise ~q", Arguments = [Expected]
    ;   member(Option, Options),
        check_of(Option, Module, Check, Shown),
        attempt(Check, Outcome),
        check_fault(Outcome, Shown, Format, Arguments)
    ->  true
    ).

check_of(true(Check), Module, Module:Check, Check).
check_of(each(Test, Found, Wanted), Module, maplist(Module:Test, Found, Wanted), Shown) :-
    Shown =.. [Test, Found, Wanted].

check_fault(false, Check, "wrong answer: ~q does not hold", [Check]).
check_fault(raised(Ball), Check, "in its check ~q: ~w", [Check, Text]) :-
    '$exception_text'(Ball, Text).

complain(Severity, File:Line, Name, Format, Arguments) :-
    format(user_error, "~w:~d: ~w: test ~q: ", [File, Line, Severity, Name]),
    format(user_error, Format, Arguments),
    nl(user_error).
