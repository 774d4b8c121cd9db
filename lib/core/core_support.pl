% What the core's files share. A host may have the core without the library, so they cannot call
% member/2, append/3 or must_be/2.
:- module(core_support, ['$member'/2, '$append'/3, '$must_be'/3]).

% As member/2 on a proper list, but it leaves no choice point after the last element that matches.
'$member'(Item, Items) :-
    matching(Items, Item, [First|Others]),
    pick(Others, First, Item).

matching([], _, []).
matching([X|Xs], Item, Matches) :-
    ( X \= Item -> Matches = More ; Matches = [X|More] ),
    matching(Xs, Item, More).

pick(_, Item, Item).
pick([Next|Others], _, Item) :- pick(Others, Next, Item).

'$append'([], List, List).
'$append'([X|Xs], Tail, [X|List]) :- '$append'(Xs, Tail, List).

% Raises what must_be(Type, Term) would, unless Term is bound and Test holds. Test is called in this
% module, so it cannot name the caller's private predicates.
'$must_be'(Type, Term, Test) :-
    (   var(Term) -> throw(error(instantiation_error, _))
    ;   call(Test) -> true
    ;   throw(error(type_error(Type, Term), _))
    ).
