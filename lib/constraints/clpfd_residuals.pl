% The goals that stand for the solver's state in an answer. Calling them posts the same constraints.
% runtime/constraints/propagators.hpp gives the arguments of each kind of propagator.
:- module(clpfd_residuals, ['$sealed_goals'/2]).

'$sealed_goals'(Variables, Goals) :-
    '$fd_network'(Variables, Items),
    foldl(item_goals, Items, Goals, []).

item_goals(Kind-Arguments) --> goals(Kind, Arguments).

goals(goal, [Goal]) --> [Goal].
goals(domain, [X, Set]) --> { fdset_to_range(Set, Domain) }, [in(X, Domain)].
goals(differ, [X, Y, Constant]) --> { plus_constant([Y], Constant, Sum) }, [#\=(X, Sum)].
goals(linear, [Relation, Truth, Constant0|Addends]) -->
    { sides(Addends, Left, Right, Constant0, Constant),
      comparison(Relation, Left, Right, Constant, Goal) },
    reified(Goal, Truth).
goals(function, [Name, X, Y, Z, Defined]) -->
    { memberchk(Name, [abs, msb, lsb, popcount]) -> Value =.. [Name, X] ; Value =.. [Name, X, Y] },
    (   { Defined == [] ; Defined == 1 }
    ->  [#=(Value, Z)]
    ;   reified(#=(Value, Value), Defined),
        [#==>(Defined, #=(Value, Z))]
    ).
goals(connective, [Table, P, Q, Truth]) -->
    { memberchk(Table-Goal, [0b0011 - #\(P), 0b1000 - #/\(P, Q), 0b1110 - #\/(P, Q),
                             0b0110 - #\(P, Q), 0b1001 - #<==>(P, Q), 0b1011 - #==>(P, Q),
                             0b1101 - #<==(P, Q)]) },
    reified(Goal, Truth).
goals(member, [X, Set, Truth]) -->
    { integer(Set) -> Domain = Set ; fdset_to_range(Set, Domain) },
    reified(in(X, Domain), Truth).

reified(Goal, Truth) -->
    (   { Truth == [] ; Truth == 1 } -> [Goal]
    ;   { Truth == 0 } -> [#\(Goal)]
    ;   [#<==>(Goal, Truth)]
    ).

% The addends with a negative weight go to the right, and the known ones into the constant.
sides([], [], [], Constant, Constant).
sides([Weight, X|Addends], Left, Right, Constant0, Constant) :-
    Size is abs(Weight),
    ( Size =:= 1 -> Addend = X ; Addend = Size * X ),
    (   integer(X)
    ->  Constant1 is Constant0 + Weight * X,
        sides(Addends, Left, Right, Constant1, Constant)
    ;   Weight > 0
    ->  Left = [Addend|More],
        sides(Addends, More, Right, Constant0, Constant)
    ;   Right = [Addend|More],
        sides(Addends, Left, More, Constant0, Constant)
    ).

% The side with more addends is written first, and the constant last.
comparison(Relation, Left, Right, Constant, Goal) :-
    (   Relation =:= 2, Constant =:= 1, Left \== [], Right \== []
    ->  Name = (#<), Reversed = (#>), Rest = 0
    ;   nth0(Relation, [(#=)-(#=), (#\=)-(#\=), (#=<)-(#>=)], Name-Reversed),
        Rest = Constant
    ),
    length(Left, LeftCount),
    length(Right, RightCount),
    (   ( LeftCount > RightCount ; LeftCount =:= RightCount, ( Relation > 0 ; Rest =< 0 ) )
    ->  Moved is -Rest,
        written(Name, Left, Right, Moved, Goal)
    ;   written(Reversed, Right, Left, Rest, Goal)
    ).

written(Name, First, Second, Constant, Goal) :-
    plus_constant(First, 0, Left),
    plus_constant(Second, Constant, Right),
    Goal =.. [Name, Left, Right].

plus_constant([], Constant, Constant).
plus_constant([First|Addends], Constant, Expression) :-
    foldl(plus_addend, Addends, First, Sum),
    (   Constant =:= 0 -> Expression = Sum
    ;   Constant > 0 -> Expression = Sum + Constant
    ;   Size is -Constant, Expression = Sum - Size
    ).

plus_addend(Addend, Sum, Sum + Addend).
