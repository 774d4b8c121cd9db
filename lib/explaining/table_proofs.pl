% Proofs of the answers in tables, in which no answer helps to prove itself.
%
% A table keeps no proofs, so they are found afterwards. A derivation of an answer is one use of a
% clause, with the tables giving its tabled subgoals. Those answers are its premises. An answer is
% proved by the first derivation whose premises are all proved, and until then a derivation waits on
% one that is not. Each answer is expanded into its derivations once in a pass, so the work is
% linear in their number.
%
% There are up to three passes, and each first tries an answer with no premises. `breadth` gives
% short proofs, but stops after a number of derivations. `narrow` goes depth first, and only into
% the last premise of each: that proves a closure such as path(X, Z) :- path(X, Y), path(Y, Z) from
% a few of its pairs. `depth` goes into them all, and misses no proof.
:- module(table_proofs, ['$through_tables'/2]).

:- dynamic answer/4,    % answer(Id, Key, Call, Answer), in the order of their discovery
           expanded/1,  % expanded(Id), in this pass
           no_base/1,   % no_base(Id): it has no derivation without premises
           queued/1,    % queued(Id), for the pass that is breadth first
           waiting/4,   % waiting(Premise, Id, Step, OtherPremises)
           proved/2.    % proved(Id, Step): Step is a proof down to the tabled subgoals

most_derivations_by_breadth(3000).
most_steps_for_an_answer(2000000).
most_answers_with_variables(10000).

% Puts a proof in the place of each table(Call, Answer). The proof of an answer with no variables is
% shared, so the result is small even where it is huge as a tree.
'$through_tables'(Proofs0, Proofs) :-
    (   \+ uses_table(Proofs0)
    ->  Proofs = Proofs0
    ;   % A tabled clause has itself asked why, and the records are in use.
        nb_current('$is_proving_tables', true)
    ->  maplist(down_to_tables, Proofs0, Proofs)
    ;   most_answers_with_variables(Room),
        empty_assoc(Built),
        b_setval('$is_proving_tables', true),
        call_cleanup(once(foldl(whole, Proofs0, Proofs, Built-Room, _)), forget_all),
        b_setval('$is_proving_tables', false)
    ).

uses_table(Proofs) :-
    member(proof(_, By, Below), Proofs),
    ( By = table(_, _) ; uses_table(Below) ), !.

down_to_tables(proof(Goal, By0, Below0), proof(Goal, By, Below)) :-
    ( By0 = table(_, _) -> By = (table) ; By = By0 ),
    maplist(down_to_tables, Below0, Below).

forget_all :- forget_pass, maplist(retractall, [answer(_, _, _, _), no_base(_), proved(_, _)]).
forget_pass :- retractall(expanded(_)), retractall(queued(_)), retractall(waiting(_, _, _, _)).

whole(proof(Goal, By, Below0), Proof, Built0-Room0, State) :-
    (   By = table(_, Answer)
    ->  answer_id(By, Id),
        (   get_assoc(Id, Built0, Known)
        ->  Proof = Known, State = Built0-Room0
        ;   ground(Answer)
        ->  step_for(Id, Goal, Step),
            whole(Step, Proof, Built0-Room0, Built1-Room),
            put_assoc(Id, Built1, Proof, Built),
            State = Built-Room
        ;   Room0 > 0
        ->  step_for(Id, Goal, Step),
            Room is Room0 - 1,
            whole(Step, Proof, Built0-Room, State)
        ;   Proof = proof(Goal, (table), []), State = Built0-Room0
        )
    ;   Proof = proof(Goal, By, Below),
        foldl(whole, Below0, Below, Built0-Room0, State)
    ).

step_for(Id, Goal, Step) :-
    ( proved(Id, _) -> true ; search(Id) ),
    Step = proof(Goal, _, _),
    once(proved(Id, Step)).

answer_id(table(Call, Answer), Id) :-
    copy_term(Answer, Numbered),
    numbervars(Numbered, 0, _),
    format(string(Key), "~q", [Numbered]),  % an index looks only a little way into a term
    (   answer(Known, Key, _, Other), Other =@= Answer
    ->  Id = Known
    ;   flag('$explain_answers', Id, Id + 1),
        assertz(answer(Id, Key, Call, Answer))
    ).

% ---- The search

search(Root) :-
    forget_pass,
    most_derivations_by_breadth(Most),
    nb_setval('$explain_derivations_left', Most),
    reach(breadth, Root),
    by_breadth(Root),
    forall(member(Order, [narrow, depth]), ( forget_pass, reach(Order, Root) )),
    ( proved(Root, _) -> true ; trust_tables(Root) ).

by_breadth(Root) :-
    (   \+ proved(Root, _), has_derivations_left, retract(queued(Id))
    ->  expand(breadth, Id),
        by_breadth(Root)
    ;   true
    ).

has_derivations_left :- nb_getval('$explain_derivations_left', Left), Left > 0.

% Some answers rest on others that a moded table has since replaced, and then no proof is left. As
% few as will do are taken on trust: those of moded tables, the furthest first, and last the root.
trust_tables(Root) :-
    findall(Id, ( expanded(Id), answer(Id, _, _, Answer), modes(Answer, _) ), Moded),
    reverse([Root|Moded], Candidates),
    once(( member(Id, Candidates), trust(Id), proved(Root, _) )).

trust(Id) :- answer(Id, _, _, _:Goal), consider(depth, Id, proof(Goal, (table), []), []).

reach(Order, Id) :-
    (   ( proved(Id, _) ; expanded(Id) ) -> true
    ;   assertz(expanded(Id)),
        ( Order == breadth -> assertz(queued(Id)) ; expand(Order, Id) )
    ).

expand(Order, Id) :-
    answer(Id, _, Call, Answer),
    (   try_base(Order, Id)
    ->  true
    ;   derivation(Call, Answer, Step, Used),
        maplist(answer_id, Used, Premises),
        ( Order == breadth -> spend_derivation, maplist(reach(breadth), Premises) ; true ),
        consider(Order, Id, Step, Premises),
        ( proved(Id, _) ; Order == breadth, \+ has_derivations_left )
    ->  true
    ;   true
    ).

try_base(Order, Id) :-
    (   proved(Id, _) -> true
    ;   no_base(Id) -> fail
    ;   answer(Id, _, _, Answer), base_derivation(Answer, Step) -> consider(Order, Id, Step, [])
    ;   assertz(no_base(Id)), fail
    ).

spend_derivation :-
    nb_getval('$explain_derivations_left', Left),
    Fewer is Left - 1,
    nb_setval('$explain_derivations_left', Fewer).

consider(Order, Id, Step, Premises) :-
    (   proved(Id, _)
    ->  true
    ;   Order == narrow, Premises = [Premise, Next|Others]
    ->  ( try_base(Order, Premise) -> consider(Order, Id, Step, [Next|Others]) ; true )
    ;   Premises = [Premise|Others]
    ->  reach(Order, Premise),
        (   proved(Premise, _) -> consider(Order, Id, Step, Others)
        ;   assertz(waiting(Premise, Id, Step, Others))
        )
    ;   assertz(proved(Id, Step)),
        forall(retract(waiting(Id, Next, Its, Rest)), consider(Order, Next, Its, Rest))
    ).

% ---- Derivations

% The clauses are first called with the answer, which is quick. Those that test for variables may
% need the call that made the table. If the clauses no longer give the answer, the table is trusted.
derivation(Call, Answer, Step, Premises) :-
    (   modes(Answer, Modes) -> moded_derivation(Modes, Answer, Step, Premises)
    ;   derivation_from(Answer, Answer, Step, Premises) *-> true
    ;   derivation_from(Call, Answer, Step, Premises) *-> true
    ;   Answer = _:Goal, Step = proof(Goal, (table), []), Premises = []
    ).

% It refuses each tabled subgoal. A clause that met one may have taken a wrong branch, so is no use.
base_derivation(Answer, Step) :-
    \+ modes(Answer, _),
    copy_term(Answer, Goal),
    by_a_clause('$table_proofs':refuse_tables, Goal, Step, []),
    nb_getval('$explain_refused_a_table', false),
    copy_term_nat(Goal, Found),
    Found =@= Answer.

refuse_tables(Event) :-
    (   Event = around(_, _, _, _, _:Run), functor(Run, '$table_answer', 2)
    ->  nb_setval('$explain_refused_a_table', true),
        fail
    ;   '$unobserved'(Event),
        (   Event = clause(_, _, at(0, _, _, _), _, _, _, _, _, _)
        ->  nb_setval('$explain_refused_a_table', false)
        ;   true
        )
    ).

derivation_from(Pattern, Answer, Step, Premises) :-
    copy_term(Pattern, Goal),
    by_a_clause('$unobserved', Goal, Step, Premises),
    copy_term_nat(Goal, Found),
    Found =@= Answer.

by_a_clause(Observer, Goal, Step, Premises) :-
    most_steps_for_an_answer(Steps),
    Interpret = '$interpret'('$by_clauses'(Goal), Observer, Steps, none, proved(_, [Proof])),
    '$with_truth'('$with_premises'(Interpret, Premises), true),
    copy_term_nat(Proof, Step).

modes(Answer, Modes) :- '$table_modes'(Answer, Modes), \+ maplist(==(index), Modes).

% A least or a first value has a derivation of its own. A sum is made of them all, and so may be
% what a lattice joins.
moded_derivation(Modes, Home:Goal, Step, Premises) :-
    Goal =.. [Name|Arguments],
    maplist(key_argument, Modes, Arguments, Keys),
    Pattern =.. [Name|Keys],
    (   \+ memberchk(sum, Modes), derivation_from(Home:Pattern, Home:Goal, Step, Premises)
    *-> true
    ;   findall(Part-Used,
                (   by_a_clause('$unobserved', Home:Pattern, Part, Used),
                    \+ ( member(table(_, Other), Used), Other =@= Home:Goal )
                ),
                Pairs),
        pairs_keys_values(Pairs, Parts, Lists),
        append(Lists, Premises),
        (   member(Mode, Modes), ( Mode == sum ; functor(Mode, lattice, _) ), Parts \== []
        ->  Step = proof(Goal, aggregated, Parts)
        ;   Step = proof(Goal, (table), [])
        )
    ).

key_argument(Mode, Argument, Key) :- ( Mode == index -> Key = Argument ; true ).
