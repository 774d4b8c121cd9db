% Checks that the explainer finds the engine's answers in order, and that each proof follows from
% the text of the source files. tests/transcripts/explain.txt runs it.
:- module(explainer, [agrees/1, is_proof/1, random_programs/3]).
:- meta_predicate agrees(0).

% Prints the number of answers.
agrees(Goal) :- answer_count(Goal, Count), format("~d checked~n", [Count]).

answer_count(Goal, Count) :-
    findall(Goal, limit(50, Goal), Expected),
    findall(Goal-Proof, limit(50, why(Goal, Proof)), Pairs),
    pairs_keys_values(Pairs, Found, Proofs),
    maplist(copy_term_nat, [Expected, Found], [Plain, Explained]),
    ensure(Plain =@= Explained),
    forall(member(Proof, Proofs), ensure(is_proof(Proof))),
    (   Expected == []
    ->  ensure(( why_not(Goal, Failure), Failure = failure(_, [_|_]) ))
    ;   ensure(\+ why_not(Goal, _))
    ),
    length(Expected, Count).

ensure(Goal) :- ( call(Goal) -> true ; throw(untrue(Goal)) ).

% ---- The checker. Variables are frozen, so a step may not bind them to pass.

is_proof(Proof) :- copy_term_nat(Proof, Frozen), numbervars(Frozen, 0, _), follows(Frozen).

follows(proof(Goal, clause(File, Line), Proofs)) :-
    source_clause(File, Line, (Goal :- Body)),
    once(phrase(body(Body), Proofs)),
    maplist(follows, Proofs).
follows(proof(Goal, query, Proofs)) :-
    once(phrase(body(Goal), Proofs)),
    maplist(follows, Proofs).
follows(proof(\+ _, negation, [])).
follows(proof(Goal, asserted, [])) :- clause(user:Goal, true).
follows(proof(Goal, built_in, [])) :-
    predicate_property(user:Goal, built_in),
    ( memberchk(Goal, [_ = _, _ is _, _ < _, _ > _, member(_, _), dif(_, _)]) -> user:Goal ; true ).

source_clause(File, Line, Clause) :-
    setup_call_cleanup(open(File, read, In),
                       ( forall(between(2, Line, _), skip(In, 0'\n)), read(In, Term) ),
                       close(In)),
    expand_term(Term, Expanded),
    ( Expanded = (_ :- _) -> Clause = Expanded ; Clause = (Expanded :- true) ).

body(Goal) --> { memberchk(Goal, [true, !]) }, !.
body(Goal) --> { memberchk(Goal, [(A, B), (A -> B), (A *-> B)]) }, !, body(A), body(B).
body((A ; B)) --> !, ( body(A) ; body(B) ).
body(catch(A, _, B)) --> !, ( body(A) ; body(B) ).
body(Goal) --> { memberchk(Goal, [call(A), once(A)]) }, !, body(A).
body(phrase(Rule, List)) --> !, { Rule =.. Parts, append(Parts, [List, []], All), Goal =.. All },
    body(Goal).
body(Goal) --> [proof(Goal, _, _)].

% ---- Random programs. A predicate calls only those with lower numbers, so every search ends.

random_programs(Seed, Count, Folder) :-
    set_random(seed(Seed)),
    atom_concat(Folder, '/random.pl', File),
    findall(Answers, ( between(1, Count, _), random_program(File, Answers) ), Counts),
    ensure(( memberchk(0, Counts), max_list(Counts, Most), Most > 5 )),
    format("~d programs checked~n", [Count]).

random_program(File, Answers) :-
    setup_call_cleanup(open(File, write, Out),
                       forall(( between(0, 3, Level), between(1, 3, _) ), write_clause(Out, Level)),
                       close(Out)),
    user:consult(File),
    member(Goal, [p1(_, _), p2(a, _), p3(_, _), p3(X, X)]),
    answer_count(user:catch(Goal, up, true), Answers).

write_clause(Out, Level) :-
    length(Variables, 3),
    random_call(Level, Variables, Head),
    ( Level =:= 0 -> Body = true ; random_goal(2, Level, Variables, Body) ),
    numbervars(Variables, 0, _),
    format(Out, "~q.~n", [(Head :- Body)]).

random_call(Level, Variables, Goal) :-
    atom_concat(p, Level, Name),
    maplist(random_term(Variables), [A, B]),
    Goal =.. [Name, A, B].

random_term(Variables, Term) :-
    random_member(X, Variables),
    random_member(Term, [X, X, X, X, a, b, f(X)]).

random_goal(Depth, Level, Variables, Goal) :-
    (   Depth > 0, maybe(0.8)
    ->  Lower is Depth - 1,
        maplist(random_goal(Lower, Level, Variables), [A, B, C]),
        random_member(X, Variables),
        random_member(Goal, [(A, B), (A, B), (A, B, C), (A ; B), (A -> B ; C), (A *-> B ; C),
                             (A -> B), \+ A, call(A), once(A), catch(A, up, B),
                             findall(X, A, [_|_]), bagof(X, A, _), forall(A, B)])
    ;   Below is Level - 1,
        random_between(0, Below, Callee),
        random_call(Callee, Variables, Call),
        maplist(random_term(Variables), [S, T]),
        (   maybe(0.03) -> Goal = throw(up)
        ;   random_member(Goal, [Call, Call, Call, Call, !, S = T, dif(S, T), member(S, [a, T])])
        )
    ).
