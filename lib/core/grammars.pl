% Grammar rules (ISO/IEC TS 13211-3).
%
% A non-terminal gains two arguments: the list S0 that it starts on, and the rest S that it leaves.
% So `a --> b, [x], c` becomes `a(S0, S) :- b(S0, S1), S1 = [x|S2], c(S2, S)`. The loader calls
% dcg_translate_rule/2 for each rule, and phrase/3 translates its body in the same way.
:- module(grammars, [phrase/2, phrase/3, dcg_translate_rule/2]).
:- meta_predicate phrase(//, ?), phrase(//, ?, ?).

phrase(Body, List) :- phrase(Body, List, []).

phrase(Qualified, List, Rest) :-
    strip_module(Qualified, Module, Body),
    ( var(Body) -> raise(instantiation_error) ; true ),
    check_input(List),
    check_input(Rest),
    (   is_non_terminal(Body)
    ->  call(Module:Body, List, Rest)
    ;   body(Body, 0, S0, S, Goal),
        S0 = List,
        S = Rest,
        call(Module:Goal)
    ).

% Only the first cell is looked at in the default dialect, so that a call takes constant time.
check_input(List) :-
    ( '$iso' -> '$skip_list'(_, List, Tail) ; nonvar(List), List = [_|_] -> true ; Tail = List ),
    ( ( var(Tail) ; Tail == [] ) -> true ; raise(type_error(list, List)) ).

raise(Formal) :- throw(error(Formal, context(phrase/3, _))).

is_non_terminal(Body) :- callable(Body), \+ is_construct(Body).

is_construct([]).
is_construct([_|_]).
is_construct((_, _)).
is_construct((_ ; _)).
is_construct('|'(_, _)).
is_construct((_ -> _)).
is_construct((_ *-> _)).
is_construct(\+ _).
is_construct({_}).
is_construct({}).
is_construct(!).
is_construct(_:_).

dcg_translate_rule((Left --> Right), (Head :- Body)) :-
    (   nonvar(Left),
        Left = (NonTerminal, Pushback)
    ->  head(NonTerminal, S0, S, Head),
        body(Right, 0, S0, S1, Goal),
        (   \+ '$iso', ( var(Pushback) ; Pushback = (_, _) )
        ->  body(Pushback, 0, S, S1, Back),
            Body = (Goal, Back)
        ;   terminals(Pushback, S1, Back),
            Body = (Goal, S = Back)
        )
    ;   head(Left, S0, S, Head),
        leading_terminals(Right, S0, S, Body)
    ).

% Terminals at the start go in the head, where an index can see them.
leading_terminals(Right, S0, S, Body) :-
    (   is_terminals(Right)
    ->  terminals(Right, S, S0),
        Body = true
    ;   nonvar(Right),
        Right = (First, Rest),
        is_terminals(First)
    ->  terminals(First, S1, S0),
        body(Rest, 0, S1, S, Body)
    ;   body(Right, 0, S0, S, Body)
    ).

is_terminals(Body) :- nonvar(Body), ( Body == [] ; Body = [_|_] ; string(Body) ), !.

head(NonTerminal, _, _, _) :- var(NonTerminal), !,
    raise(instantiation_error).
head(Module:NonTerminal, S0, S, Module:Head) :- !,
    head(NonTerminal, S0, S, Head).
head(NonTerminal, S0, S, Head) :-
    (   is_non_terminal(NonTerminal)
    ->  extended(NonTerminal, S0, S, Head)
    ;   callable(NonTerminal)
    ->  raise(permission_error(define, dcg_nonterminal, NonTerminal))
    ;   raise(type_error(callable, NonTerminal))
    ).

% The depth is counted to notice a cycle, without a walk over every argument.
body(Body, Depth, S0, S, Goal) :-
    (   var(Body)
    ->  Goal = phrase(Body, S0, S)
    ;   is_terminals(Body)
    ->  terminals(Body, S, List),
        Goal = (S0 = List)
    ;   is_construct(Body)
    ->  Deeper is Depth + 1,
        ( Deeper =:= 100000, cyclic_term(Body) -> raise(type_error(acyclic_term, Body)) ; true ),
        construct(Body, Deeper, S0, S, Goal)
    ;   callable(Body)
    ->  extended(Body, S0, S, Goal)
    ;   raise(type_error(callable, Body))
    ).

construct((A, B), D, S0, S, (GA, GB)) :- body(A, D, S0, S1, GA), body(B, D, S1, S, GB).
construct((A ; B), D, S0, S, (GA ; GB)) :- body(A, D, S0, S, GA), body(B, D, S0, S, GB).
construct('|'(A, B), D, S0, S, (GA ; GB)) :- body(A, D, S0, S, GA), body(B, D, S0, S, GB).
construct((A -> B), D, S0, S, (GA -> GB)) :- body(A, D, S0, S1, GA), body(B, D, S1, S, GB).
construct((A *-> B), D, S0, S, (GA *-> GB)) :- body(A, D, S0, S1, GA), body(B, D, S1, S, GB).
construct(\+ A, D, S0, S, (\+ GA, S0 = S)) :-
    ( number(A) -> GA = phrase(A, S0, _) ; body(A, D, S0, _, GA) ).
construct({Goal}, _, S0, S, (Goal, S0 = S)).
construct({}, _, S0, S, S0 = S).
construct(!, _, S0, S, (!, S0 = S)).
construct(Module:A, D, S0, S, Module:GA) :- body(A, D, S0, S, GA).

terminals(Terminals, Tail, List) :-
    ( string(Terminals) -> string_codes(Terminals, Items) ; Items = Terminals ),
    '$skip_list'(_, Items, End),
    (   End == [] -> '$append'(Items, Tail, List)
    ;   var(End) -> raise(instantiation_error)
    ;   raise(type_error(list, Terminals))
    ).

extended(NonTerminal, S0, S, Goal) :-
    NonTerminal =.. Parts,
    '$append'(Parts, [S0, S], All),
    Goal =.. All.
