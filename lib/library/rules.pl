% Clauses as they were written, whether with `:-` or with `=>`. interp/load/rules.hpp says how a
% `=>` rule is stored.
:- module(rules, [rule/2, rule/3, '$written_clause'/3]).
:- meta_predicate rule(:, -), rule(:, -, ?).

rule(Head, Rule) :- rule(Head, Rule, _).

% The head only chooses the predicate.
rule(Qualified, Rule, Reference) :-
    (   nonvar(Reference)
    ->  '$rule'(_:Head, Body, Reference)
    ;   strip_module(Qualified, Module, Given),
        must_be(callable, Given),
        functor(Given, Name, Arity),
        functor(Head, Name, Arity),
        '$rule'(Module:Head, Body, Reference)
    ),
    (   Body == true -> Rule = Head
    ;   Body = (Guard => Rest) -> guarded(Head, Guard, Rest, Rule)
    ;   Rule = (Head :- Body)
    ).

guarded(Head, Guard, Body, (Left => Body)) :- ( Guard == true -> Left = Head ; Left = (Head, Guard) ).

% From a head and a body that '$clause'/3 gave, `Head :- Body` or a `=>` rule. This binds the head's
% arguments to the rule's patterns, and fails for the hidden clause that follows the rules.
'$written_clause'(Head, Body, Clause) :-
    (   subsumes_term(('$hidden':true, _, _, !, _), Body)
    ->  Body = (_, Tests, Guard, !, Rest),
        matched(Tests),
        guarded(Head, Guard, Rest, Clause)
    ;   \+ subsumes_term('$hidden':_, Body),
        Clause = (Head :- Body)
    ).

matched(true).
matched((Test, Tests)) :- ( Test =.. [_, Argument, Pattern] -> Argument = Pattern ; true ), matched(Tests).
