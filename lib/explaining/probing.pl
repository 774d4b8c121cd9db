% Whether Prolog ever gets past a branch that the search tree has cut off.
%
% No test can always tell. So the search goes on unseen below the bound, for a number of steps. If
% the branch ends by then, what follows it is reached. If it has gone much deeper and not ended, it
% is taken to be endless. Otherwise, or if it needs a built-in with a side effect, it is in doubt.
% Once the steps are gone every event fails, which brings the search back to the tree.
:- module(probing, [
    '$reset_probing'/0, '$start_probing'/1, '$is_probing'/0, '$probe'/1, '$reachability'/1
]).

steps_to_probe(100000).
levels_that_mean_endless(100).
most_levels(20000).

'$reset_probing' :-
    steps_to_probe(Steps),
    nb_setval('$explain_probe_steps', Steps),
    nb_setval('$explain_reachability', reached).

% `reached`, `in_doubt` or `never_reached`, for an answer that is found now.
'$reachability'(Verdict) :- nb_getval('$explain_reachability', Verdict).

% It lasts until the search backtracks to here.
'$start_probing'(at(Depth, _, _, _)) :-
    '$reachability'(reached),
    levels_that_mean_endless(Levels),
    Deep is Depth + Levels,
    nb_setval('$explain_probe_went_deep', false),
    b_setval('$probe_deep', Deep).

'$is_probing' :- nb_current('$probe_deep', Deep), integer(Deep).

'$probe'(Event) :- '$reachability'(reached), observe(Event).

observe(call(_, _, at(Depth, _, _, _), _, none)) :- !,
    b_getval('$probe_deep', Deep),
    most_levels(Most),
    ( Depth >= Deep -> nb_setval('$explain_probe_went_deep', true) ; true ),
    ( Depth >= Deep + Most -> give_up(never_reached) ; spend ).
observe(exit(_, _, S, S)) :- !,
    spend.
observe(around(Goal, system, _, _, Run)) :- !,
    functor(Goal, Name, Arity),
    (   is_output(Name/Arity) -> true
    ;   is_pure(Goal, Name) -> call(Run)
    ;   give_up(in_doubt)
    ).
observe(raise(_, _)) :- !,
    give_up(in_doubt).
observe(Event) :-
    '$unobserved'(Event).

spend :-
    nb_getval('$explain_probe_steps', Left),
    (   Left > 0 -> Fewer is Left - 1, nb_setval('$explain_probe_steps', Fewer)
    ;   nb_getval('$explain_probe_went_deep', true) -> give_up(never_reached)
    ;   give_up(in_doubt)
    ).

give_up(Verdict) :- nb_setval('$explain_reachability', Verdict), fail.

is_output(Indicator) :-
    memberchk(Indicator, [write/1, writeln/1, writeq/1, print/1, nl/0, tab/1, format/1, format/2]).

% The goals that a predicate such as findall/3 is given are events of their own.
is_pure(Goal, Name) :-
    (   memberchk(Name, [=, \=, ==, \==, is, <, >, =<, >=, =:=, =\=, @<, @>, @=<, @>=, =.., fail,
                         false, repeat, var, nonvar, atom, number, integer, atomic, compound,
                         is_list, functor, arg, copy_term, compare, between, succ, plus, length,
                         sort, msort, findall, bagof, setof, dif, unify_with_occurs_check,
                         atom_length, atom_chars, atom_codes, atom_concat, maplist, foldl])
    ->  true
    ;   '$describe'(system:Goal, '$lists', _)
    ).
