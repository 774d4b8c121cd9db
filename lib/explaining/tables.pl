% How the interpreter calls tabled predicates, and tells true answers from undefined ones. Nothing
% of the part `tabling` is called unless the engine has it.
:- module(tables, [
    '$table_answer'/2, '$delaying_built_in'/2, '$with_truth'/2, '$first_outcome'/3,
    '$with_premises'/2, '$undefined_goals'/2
]).
:- meta_predicate '$with_truth'(0, -), '$first_outcome'(0, ?, -), '$with_premises'(0, -).

% By is `undefined`, or table(Call, Answer), for table_proofs.pl to make a proof of later.
'$table_answer'(Goal, By) :-
    copy_term_nat(Goal, Call),
    truth_of(Goal, Truth),
    (   Truth == true
    ->  copy_term_nat(Goal, Answer),
        By = table(Call, Answer),
        ( nb_current('$premises', Used), Used \== none -> b_setval('$premises', [By|Used]) ; true )
    ;   By = undefined
    ).

% Premises has the table(Call, Answer) that an answer of Goal rests on. A proof would not show those
% that a library predicate such as maplist/2 called.
'$with_premises'(Goal, Premises) :-
    ( nb_current('$premises', Outer) -> true ; Outer = none ),
    b_setval('$premises', []),
    call(Goal),
    b_getval('$premises', Latest),
    b_setval('$premises', Outer),
    reverse(Latest, Premises).

% Calls tnot/1 or undefined/0.
'$delaying_built_in'(Goal, By) :-
    truth_of(Goal, Truth),
    ( Truth == true -> By = negation ; By = undefined ).

% Looking at the delays takes them away, so `undefined` stands in for them in what follows.
truth_of(Goal, Truth) :- '$with_truth'(Goal, Truth), ( Truth == true -> true ; system:undefined ).

'$with_truth'(Goal, Truth) :-
    (   has_tabling
    ->  system:call_delays(Goal, Delays),
        ( Delays == true -> Truth = true ; Truth = undefined )
    ;   call(Goal),
        Truth = true
    ).

has_tabling :- '$describe'(system:call_delays(_, _), _, _).

% The first Outcome of a call of '$interpret'/5 that is no undefined answer. If it has only such
% answers, First is undefined(Proofs) for the first of them.
'$first_outcome'(Interpret, Outcome, First) :-
    Undefined = proofs(none),
    (   '$with_truth'(Interpret, Truth),
        (   Truth == undefined, Outcome = proved(_, Proofs)
        ->  arg(1, Undefined, none),
            copy_term_nat(Proofs, Plain),
            nb_setarg(1, Undefined, Plain),
            fail
        ;   true
        )
    ->  First = Outcome
    ;   arg(1, Undefined, Proofs),
        Proofs \== none,
        First = undefined(Proofs)
    ).

% All that is kept of the would-be proofs of an undefined answer: the ways down to undefined goals.
'$undefined_goals'(Proofs, Ways) :- convlist(way_down, Proofs, Ways).

way_down(proof(Goal, By, Proofs), proof(Goal, undefined, Ways)) :-
    '$undefined_goals'(Proofs, Ways),
    ( By == undefined -> true ; Ways \== [] ).
