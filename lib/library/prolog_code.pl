% Building goals and taking them apart.
:- module(prolog_code, [
    comma_list/2, semicolon_list/2, mkconj/3, mkdisj/3, pi_head/2, head_name_arity/3,
    is_predicate_indicator/1, most_general_goal/2, extend_goal/3, is_control_goal/1,
    body_term_calls/2, predicate_label/2, predicate_sort_key/2, call_dcg/3, expand_phrase/2,
    expand_phrase/4
]).
:- meta_predicate body_term_calls(:, -), call_dcg(//, ?, ?).

comma_list(Term, List) :- operands(',', Term, List).
semicolon_list(Term, List) :- operands(;, Term, List).

operands(Name, Term, List) :-
    (   var(Term), is_list(List)
    ->  List = [First|Others],
        joined(Others, First, Name, Term)
    ;   must_be(acyclic, Term),
        leaves(Name, Term, Found, []),
        List = Found
    ).

joined([], Term, _, Term).
joined([Next|Others], First, Name, Term) :-
    Term =.. [Name, First, Rest],
    joined(Others, Next, Name, Rest).

leaves(Name, Term) -->
    ( { compound(Term), Term =.. [Name, A, B] } -> leaves(Name, A), leaves(Name, B) ; [Term] ).

mkconj(A, B, Goal) :- combined(',', [true], A, B, Goal).
mkdisj(A, B, Goal) :- combined(;, [fail, false], A, B, Goal).

% The result nests to the right, and leaves out a goal that is one of the units.
combined(Name, Units, A, B, Goal) :-
    (   atom(A), memberchk(A, Units) -> Goal = B
    ;   atom(B), memberchk(B, Units) -> Goal = A
    ;   compound(A), A =.. [Name, First, Second]
    ->  combined(Name, Units, Second, B, Rest),
        combined(Name, Units, First, Rest, Goal)
    ;   Goal =.. [Name, A, B]
    ).

pi_head(Indicator, Head) :-
    (   ( subsumes_term(_:_, Indicator) ; subsumes_term(_:_, Head) )
    ->  Indicator-Head = (Module:Plain)-(Module:PlainHead),
        pi_head(Plain, PlainHead)
    ;   subsumes_term(_//_, Indicator)
    ->  Indicator = Name//Count,
        ( var(Head) -> Arity is Count + 2 ; true ),
        functor(Head, Name, Arity),
        plus(Count, 2, Arity)
    ;   Indicator = Name/Arity
    ->  functor(Head, Name, Arity)
    ;   type_error(predicate_indicator, Indicator)
    ).

head_name_arity(Head, Name, Arity) :- functor(Head, Name, Arity).

is_predicate_indicator(Term) :-
    nonvar(Term),
    (   Term = Module:Plain -> atom(Module), is_predicate_indicator(Plain)
    ;   ( Term = Name/Arity ; Term = Name//Arity ) -> atom(Name), is_of_type(nonneg, Arity)
    ).

most_general_goal(Goal, General) :-
    (   var(Goal) -> General = Goal
    ;   Goal = Module:Plain -> General = Module:Inner, most_general_goal(Plain, Inner)
    ;   functor(Goal, Name, Arity), functor(General, Name, Arity)
    ).

extend_goal(Closure, Extra, Goal) :-
    (   var(Closure) -> Goal =.. [call, Closure|Extra]
    ;   Closure = Module:Plain -> Goal = Module:Inner, extend_goal(Plain, Extra, Inner)
    ;   must_be(callable, Closure),
        Closure =.. Parts,
        append(Parts, Extra, All),
        Goal =.. All
    ).

is_control_goal(Goal) :- nonvar(Goal), ( '$is_control_construct'(Goal) -> true ; Goal = (\+ _) ).

body_term_calls(Qualified, Goal) :-
    strip_module(Qualified, Module, Body),
    must_be(acyclic, Body),
    '$called'(Body, Module, Home:Plain),
    ( Home == Module -> Goal = Plain ; Goal = Home:Plain ).

predicate_label(Indicator, Label) :-
    pi_head(Indicator, _),
    ( Indicator = Module:Plain, memberchk(Module, [user, system]) -> true ; Plain = Indicator ),
    format(atom(Label), "~w", [Plain]).

predicate_sort_key(Indicator, Name) :-
    strip_module(Indicator, _, Plain),
    ( Plain = Name/_ -> true ; Plain = Name//_ ).

% ---- Grammar bodies

call_dcg(Qualified, State0, State) :-
    strip_module(Qualified, Module, Body),
    must_be(callable, Body),
    as_goal(Body, State0, State, Goal),
    call(Module:Goal).

as_goal(Body, State0, State, Goal) :-
    dcg_translate_rule((body --> Body), (body(State0, State) :- Goal)).

expand_phrase(Call, Goal) :-
    nonvar(Call),
    memberchk(Call-Rest, [phrase(Body, List)-[], phrase(Body, List, R)-R,
                          call_dcg(Body, List, R)-R]),
    callable(Body),
    as_goal(Body, List, Rest, Goal).

expand_phrase(Call, _, Goal, _) :- expand_phrase(Call, Goal).
