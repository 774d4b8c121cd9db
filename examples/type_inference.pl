% Hindley-Milner type inference.   mgu examples/type_inference.pl -e 'type(lam(x, x), T)'
% The typing rules are the program, and unification solves their equations. Without the occurs
% check, \x. x x, which is lam(x, app(x, x)), would get the infinite type A = (A -> B).
:- set_prolog_flag(occurs_check, true).

type(Term, Type) :- type([], Term, Type).

type(_, N, int) :- integer(N).
type(_, Truth, bool) :- ( Truth == true ; Truth == false ).
type(Scope, Name, Type) :-
    atom(Name),
    memberchk(Name:Scheme, Scope),
    instance_of(Scheme, Type).
type(Scope, lam(Name, Body), From -> To) :-
    type([Name:exactly(From)|Scope], Body, To).
type(Scope, app(Function, Argument), To) :-
    type(Scope, Function, From -> To),
    type(Scope, Argument, From).
type(Scope, let(Name, Value, Body), Type) :-
    type(Scope, Value, General),
    type([Name:any(General, Scope)|Scope], Body, Type).
type(Scope, fix(Name, Body), Type) :-
    type([Name:exactly(Type)|Scope], Body, Type).
type(Scope, if(Test, Then, Else), Type) :-
    type(Scope, Test, bool),
    type(Scope, Then, Type),
    type(Scope, Else, Type).
type(Scope, pair(Left, Right), A * B) :-
    type(Scope, Left, A),
    type(Scope, Right, B).

% Each use of a `let` renames the variables of its type, except those that its scope holds.
instance_of(exactly(Type), Type).
instance_of(any(General, Scope), Type) :- copy_term(General-Scope, Type-Scope).
