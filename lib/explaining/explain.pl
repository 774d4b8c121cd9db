% why/1,2 and why_not/1,2, and explanations as text, JSON, Graphviz and the data of a page.
:- module(explain, [why/1, why/2, why_not/1, why_not/2, explanation_text/5, '$explain'/6]).
:- meta_predicate why(0), why(0, -), why_not(0), why_not(0, -).

% Depth and Size bound what is shown. The search may take 500 steps for each node of that size.
bounds(Question, Options, Depth, Size, Steps) :-
    ( Question == tree -> Defaults = 30-300 ; Defaults = 100-1000 ),
    Defaults = UsualDepth-UsualSize,
    option(max_depth(Depth), Options, UsualDepth),
    option(max_nodes(Size), Options, UsualSize),
    Steps is max(Size, 1000) * 500.

why(Goal, Proof) :-
    '$with_truth'('$interpret'(Goal, '$unobserved', inf, none, Outcome), Truth),
    ( Outcome = raised(Ball, _, _) -> throw(Ball) ; Truth == true ),
    explanation(Outcome, Goal, Found),
    Proof = Found.

why_not(Goal, Failure) :-
    answer(why_not, Goal, [], Found),
    plain(Found, Failure).

plain(Found, Term) :- ( Found = failure(_, _) -> '$plain_failure'(Found, Term) ; Term = Found ).

why(Goal) :- '$explain'(why, Goal, [], [], _, Text), write(Text).
why_not(Goal) :- '$explain'(why_not, Goal, [], [], _, Text), write(Text).

'$explain'(Question, Goal, Names, Options, Term, Text) :-
    answer(Question, Goal, Options, Found),
    Question-Found \= why-undefined(_, _),
    plain(Found, Term),
    bounds(Question, Options, Depth, Size, _),
    with_output_to(string(Text), '$render'(text, Found, Names, Depth, Size)).

answer(why, Goal, Options, Term) :-
    bounds(why, Options, _, _, Steps),
    '$first_outcome'('$interpret'(Goal, '$unobserved', Steps, none, Each), Each, Outcome),
    explanation(Outcome, Goal, Term).
answer(why_not, Goal, Options, Term) :-
    bounds(why_not, Options, Depth, Size, Steps),
    option(near_misses(Shows), Options, true),
    b_setval('$shows_near_misses', Shows),
    '$find_failure'(Goal, Depth, Size, Steps, Outcome),
    explanation(Outcome, Goal, Term).

explanation(proved(_, Steps), Qualified, Proof) :-
    '$through_tables'(Steps, Proofs),
    strip_module(Qualified, _, Goal),
    (   Proofs = [Only], arg(1, Only, Proved), Proved == Goal
    ->  Proof = Only
    ;   Proof = proof(Goal, query, Proofs)
    ).
explanation(undefined(Steps), Qualified, undefined(Goal, Proofs)) :-
    '$undefined_goals'(Steps, Proofs),
    strip_module(Qualified, _, Goal).
explanation(failure(Goal, Reasons), _, failure(Goal, Reasons)).
explanation(raised(Ball, Culprit, Ancestors), _, exception(Ball, Culprit, Ancestors)).
explanation(stopped(Ancestors), Qualified, cut_off(Goal, Ancestors)) :-
    strip_module(Qualified, _, Goal).

% For the command. Status is the exit status that the outcome calls for.
explanation_text(Question, Source, Options, Status, Text) :-
    must_be(oneof([unify, why, why_not, tree]), Question),
    (   Question == unify
    ->  '$read_equations'(Source, Term, Names)
    ;   atom_to_term(Source, Term, Names)
    ),
    option(format(Format), Options, text),
    (   Question == unify
    ->  with_output_to(string(Text), '$unify_report'(Term, Names, Options, Holds)),
        ( Holds == true -> Status = 0 ; Status = 1 )
    ;   bounds(Question, Options, Depth, Size, _),
        (   Question == tree
        ->  '$search_tree'(user:Term, Names, Depth, Size, Found)
        ;   answer(Question, user:Term, Options, Found)
        ->  true
        ;   Found = contrary(Question, Term)
        ),
        status(Found, Status),
        ( Format == page -> Form = page(Question, Source) ; Form = Format ),
        with_output_to(string(Text), '$render'(Form, Found, Names, Depth, Size))
    ).

status(proof(_, _, _), 0).
status(failure(_, _), 0).
status(contrary(_, _), 1).
status(undefined(_, _), 1).
status(exception(_, _, _), 2).
status(cut_off(_, _), 3).
status(node(Goals, Ending, Branches), Status) :-
    member(How-Status,
           [exception(_)-2, answer(reached, _)-0, answer(in_doubt, _)-0, cut_off-3, _-1]),
    ends(node(Goals, Ending, Branches), How),
    ( Status =:= 2 -> last_ending(node(Goals, Ending, Branches), exception(_)) ; true ), !.

ends(node(_, Ending, Branches), How) :-
    ( Ending = How ; member(branch(_, _, _, Tree), Branches), ends(Tree, How) ).

% An exception that was caught has a branch after it. A goal may raise once its own have failed.
last_ending(node(_, Ending, Branches), How) :-
    ( Ending = How -> true ; last(Branches, branch(_, _, _, Tree)), last_ending(Tree, How) ).
