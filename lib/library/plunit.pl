% Unit tests.
%
% Each unit is a module. begin_tests/2 makes the loader send the clauses that follow there, and
% gives it the loader's hook '$final_expansion'/2, which turns each clause of test/1,2 into one of
% '$test'(Name, Options, Place). run_tests/1 runs the bodies of those clauses, and judges each
% outcome by the options.
:- module(plunit, [
    begin_tests/1, begin_tests/2, end_tests/1, run_tests/0, run_tests/1, set_test_options/1,
    load_test_files/1, '$expand_test'/2
]).
:- dynamic unit/4, open_unit/1.

begin_tests(Unit) :- begin_tests(Unit, []).

begin_tests(Unit, Options) :-
    must_be(atom, Unit),
    must_be(list, Options),
    atom_concat(plunit_, Unit, Module),
    ( retract(open_unit(_)) -> ignore('$enter_unit'([])) ; true ),
    (   '$load_context'(Around, _, _, _)
    ->  '$enter_unit'(Module)
    ;   permission_error(begin, test_unit_outside_a_file, Unit)
    ),
    discontiguous(Module:'$test'/3),
    retractall(Module:'$final_expansion'(_, _)),
    assertz(Module:('$final_expansion'(Term, Clause) :- '$expand_test'(Term, Clause))),
    retractall(unit(Unit, _, _, _)),
    assertz(unit(Unit, Module, Around, Options)),
    asserta(open_unit(Unit)),
    inherit(Module, Around).

end_tests(Unit) :-
    ( retract(open_unit(Unit)) -> '$enter_unit'([]) ; existence_error(open_test_unit, Unit) ).

% A unit sees all of the module that it tests.
inherit(Module, Around) :-
    forall(( Around \== user, current_predicate(Around:Indicator) ),
           Module:import(Around:Indicator)).

'$expand_test'(Clause, ('$test'(Name, Options, File:Line) :- Body)) :-
    ( Clause = (Head :- Body) -> true ; Head = Clause, Body = true ),
    nonvar(Head),
    ( Head = test(Name), Given = [] ; Head = test(Name, Given) ), !,
    ( is_list(Given) -> Listed = Given ; Listed = [Given] ),
    maplist(normal_option, Listed, Options),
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
    ;   memberchk(Name/Arity,
                  [ true/0, true/1, fail/0, throws/1, all/1, set/1, nondet/0, blocked/1, fixme/1,
                    condition/1, setup/1, cleanup/1, forall/1, sto/1, timeout/1 ])
    ->  Option = Given
    ;   domain_error(test_option, Given)
    ).

set_test_options(Options) :- must_be(list, Options).

% Loads x.plt beside each x.pl that defines something.
load_test_files(_) :-
    forall(( source_file(File), atom_concat(File, t, Tests), exists_file(Tests) ),
           ensure_loaded(user:Tests)).

run_tests :- findall(Unit, unit(Unit, _, _, _), Units), run_tests(Units).

run_tests(Spec) :-
    must_be(nonvar, Spec),
    ( is_list(Spec) -> Specs = Spec ; Specs = [Spec] ),
    maplist(unit_results, Specs, Results),
    append(Results, All),
    maplist(count_of(All), [passed, failed, blocked], [Passed, Failed, Blocked]),
    ( Blocked > 0 -> format(user_error, "% ~d blocked~n", [Blocked]) ; true ),
    (   Failed > 0
    ->  format(user_error, "% ~d failed, ~d passed~n", [Failed, Passed]),
        fail
    ;   format(user_error, "% All ~d tests passed~n", [Passed])
    ).

count_of(Results, Kind, Count) :- aggregate_all(count, member(Kind, Results), Count).

unit_results(Spec, Results) :-
    ( Spec = Unit:Names -> true ; Unit = Spec ),
    ( unit(Unit, Module, Around, Options) -> true ; existence_error(test_unit, Unit) ),
    inherit(Module, Around),
    findall(Result,
            prepared(Module, Options, Unit, test_result(Module, Unit, Names, Result), Result),
            Results).

% Gives the solutions of Run between the setup and the cleanup, if the options let it run at all.
prepared(Module, Options, Name, Run, Result) :-
    option(condition(Condition), Options, true),
    option(setup(Setup), Options, true),
    option(cleanup(Cleanup), Options, true),
    (   memberchk(blocked(_), Options)
    ->  Result = blocked
    ;   attempt(Module:Condition, true(_))
    ->  (   attempt(Module:Setup, true(_))
        ->  call_cleanup(Run, Module:Cleanup)
        ;   complain(error, none, Name, "its setup did not succeed", []),
            Result = failed
        )
    ).

test_result(Module, Unit, Names, Result) :-
    '$clause'(Module:'$test'(Name, Options, Place), Body, _),
    ( is_list(Names) -> memberchk(Name, Names) ; \+ Name \= Names ),
    (   memberchk(forall(Generator), Options)
    ->  findall(Generator, Module:Generator, Cases),
        member(Generator, Cases)
    ;   true
    ),
    Run = judged(Module, Body, Options, Place, Unit:Name, Result),
    prepared(Module, Options, Unit:Name, Run, Result).

judged(Module, Body, Options, Place, Name, Result) :-
    (   member(Option, Options),
        Option =.. [Kind, Comparison],
        memberchk(Kind, [all, set])
    ->  Comparison =.. [Test, Template, Expected],
        attempt(collected(Kind, Template, Module:Body, Expected, Found, Wanted), Outcome),
        Check =.. [Test, Found, Wanted],
        Checks = [true(Check)|Options]
    ;   attempt(Module:Body, Outcome),
        Checks = Options
    ),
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

attempt(Goal, Outcome) :-
    (   catch(( '$level'(Before), Goal, '$level'(After) ), Ball, true)
    ->  (   nonvar(Ball) -> Outcome = raised(Ball)
        ;   Before == After -> Outcome = true(det)
        ;   Outcome = true(nondet)
        )
    ;   Outcome = false
    ).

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
    ;   member(true(Check), Options),
        \+ attempt(Module:Check, true(_))
    ->  Format = "wrong answer: ~q does not hold", Arguments = [Check]
    ).

complain(Severity, Place, Name, Format, Arguments) :-
    ( Place = File:Line -> format(user_error, "~w:~d: ", [File, Line]) ; true ),
    format(user_error, "~w: test ~q: ", [Severity, Name]),
    format(user_error, Format, Arguments),
    nl(user_error).
