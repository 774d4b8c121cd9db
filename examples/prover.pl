% A tableau prover for first-order logic.   mgu examples/prover.pl -e 'theorem(Name)'
% A branch closes when two opposite literals unify. Without the occurs check, "everyone loves
% someone" would prove "someone is loved by everyone".
:- op(300, fy, ~), op(720, xfy, &), op(740, xfy, v), op(760, xfy, =>).

problem(excluded_middle, p v ~p).
problem(peirce, ((p => q) => p) => p).
problem(converse, (p => q) => (q => p)).
problem(socrates, all(X, man(X) => mortal(X)) & man(socrates) => mortal(socrates)).
problem(drinker, some(X, drinks(X) => all(Y, drinks(Y)))).
problem(one_loved_by_all, some(Y, all(X, loves(X, Y))) => all(A, some(B, loves(A, B)))).
problem(each_loves_one, all(A, some(B, loves(A, B))) => some(Y, all(X, loves(X, Y)))).

theorem(Name) :- problem(Name, Formula), valid(Formula).

% It gives up when a branch needs more than four instances, so failure is no disproof.
valid(Formula) :- between(0, 4, Limit), closes([~Formula], [], [], Limit), !.

% closes(Formulas, Literals, FreeVariables, Instances): no model satisfies this branch.
closes([Formula|Rest], Literals, Free, Limit) :-
    ( rule(Formula, Rule) -> true ; Rule = literal ),
    expand(Rule, Formula, Rest, Literals, Free, Limit).

rule(~ ~A, both(A, A)).
rule(A & B, both(A, B)).
rule(~(A v B), both(~A, ~B)).
rule(~(A => B), both(A, ~B)).
rule(A v B, either(A, B)).
rule(A => B, either(~A, B)).
rule(~(A & B), either(~A, ~B)).
rule(all(X, A), every(X, A)).
rule(~some(X, A), every(X, ~A)).
rule(some(X, A), witness(X, A)).
rule(~all(X, A), witness(X, ~A)).

expand(both(A, B), _, Rest, Literals, Free, Limit) :-
    closes([A, B|Rest], Literals, Free, Limit).
expand(either(A, B), _, Rest, Literals, Free, Limit) :-
    closes([A|Rest], Literals, Free, Limit),
    closes([B|Rest], Literals, Free, Limit).
expand(every(X, A), Formula, Rest, Literals, Free, Limit) :-
    Limit > 0,
    Fewer is Limit - 1,
    copy_term(X-A-Free, Fresh-Instance-Free),
    append(Rest, [Formula], Later),
    closes([Instance|Later], Literals, [Fresh|Free], Fewer).
expand(witness(X, A), _, Rest, Literals, Free, Limit) :-
    gensym(witness, Name),
    copy_term(X-A-Free, skolem(Name, Free)-Instance-Free),
    closes([Instance|Rest], Literals, Free, Limit).
expand(literal, Literal, Rest, Literals, Free, Limit) :-
    ( Literal = ~Opposite -> true ; Opposite = ~Literal ),
    (   member(Earlier, Literals),
        unify_with_occurs_check(Earlier, Opposite)
    ;   closes(Rest, [Literal|Literals], Free, Limit)
    ).
