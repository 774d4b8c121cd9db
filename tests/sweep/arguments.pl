% The arguments of the sweep, and how it makes a call with them.
:- dynamic seen_error/2, opened/1, kept_text/3.

% A goal, and a closure for any number of arguments.
any.
any(_).
any(_, _).
any(_, _, _).
any(_, _, _, _).
any(_, _, _, _, _).

% plain(Number, Value): what fills the other arguments. The earlier are preferred.
plain(0, _).
plain(1, any).
plain(2, 1).
plain(3, [a]).
plain(4, [1]).
plain(5, []).
plain(6, [a - 1]).
plain(7, any(_)).
plain(8, "1").
plain(9, user_output).
plain(10, user_input).
plain(11, '~w').
plain(12, atom(_)).
plain(13, a/1).
plain(14, @<).
plain(15, t).

% like(Number, Shapes): these are tried in a call that accepts that plain value.
like(1, [long_atom, long_blank, long_unicode]).
like(8, [long_digits]).
like(2, [huge_integer, large_count]).
like(3, [characters, variables, partial_list, cyclic_list, long_atoms, long_lists]).
like(4, [integers, huge_integers]).
like(6, [pairs]).
like(7, [long_name, wide, deep, shared, cyclic, long_goal, shared_goal, cyclic_goal, qualified, called, long_path]).
like(10, [long_stream]).

% shape(Name, Size, Term)
shape(long_atom, N, Atom) :- new_text(b, N, Atom).
shape(long_blank, N, Atom) :- text(' ', N, Atom).
shape(long_unicode, N, Atom) :- text(é, N, Atom).
shape(long_digits, N, String) :- text("7", N, String).
shape(huge_integer, N, Integer) :- Integer is 1 << (N * 48) - 1.
shape(large_count, _, 1000000000).
shape(characters, N, List) :- copies(N, a, [], List).
shape(variables, N, List) :- length(List, N).
shape(partial_list, N, List) :- copies(N, a, _, List).
shape(cyclic_list, N, List) :- copies(N, a, List, List).
shape(long_atoms, N, List) :- text(a, N, Atom), copies(N, Atom, [], List).
shape(long_lists, N, List) :- copies(N, a, [], Row), copies(N, Row, [], List).
shape(integers, N, List) :- numlist(1, N, List).
shape(huge_integers, N, List) :- shape(huge_integer, N, Huge), copies(N, Huge, [], List).
shape(pairs, N, List) :- copies(N, _ - 1, [], List).
shape(long_name, N, Term) :- new_text(b, N, Name), functor(Term, Name, 1).
shape(wide, N, Term) :- functor(Term, any, N).
shape(deep, N, Term) :- nested(N, deep, 1, Term).
shape(shared, _, Term) :- nested(60, shared, 1, Term).
shape(cyclic, _, Term) :- Term = Term + _.
shape(long_goal, N, Goal) :- nested(N, long_goal, any, Goal).
shape(shared_goal, _, Goal) :- nested(60, shared_goal, any, Goal).
shape(cyclic_goal, _, Goal) :- Goal = (any, Goal).
shape(qualified, N, Goal) :- nested(N, qualified, any(_), Goal).
shape(called, N, Goal) :- nested(N, called, any, Goal).
shape(long_path, N, Path) :- text(a, N, Name), nested(200, path(Name), a, Path).
shape(long_stream, N, Stream) :- text(a, N, Atom), open_string(Atom, Stream), peek_char(Stream, _), assertz(opened(Stream)).

% Sixteen bytes take the room of one list element.
new_text(Character, N, Text) :-
    ( Character == é -> Length is N * 8 ; Length is N * 16 ),
    doubled(Character, Length, Atom),
    ( string(Character) -> atom_string(Atom, Text) ; Text = Atom ).

doubled(Atom, Length, Atom) :- atom_length(Atom, Known), Known >= Length, !.
doubled(Part, Length, Atom) :- atom_concat(Part, Part, Twice), doubled(Twice, Length, Atom).

% Making these for each call would take much of the test's time.
keep_texts(N) :- forall(member(C, [a, ' ', é, "7"]), ( new_text(C, N, Text), assertz(kept_text(C, N, Text)) )).

text(Character, N, Text) :- ( kept_text(Character, N, Text) -> true ; new_text(Character, N, Text) ).

copies(0, _, Tail, Tail) :- !.
copies(N, Item, Tail, [Item|List]) :- M is N - 1, copies(M, Item, Tail, List).

nested(0, _, Term, Term) :- !.
nested(N, Kind, Inner, Term) :- layer(Kind, Inner, Outer), M is N - 1, nested(M, Kind, Outer, Term).

layer(deep, X, X + 1).
layer(shared, X, X + X).
layer(long_goal, X, (any, X)).
layer(shared_goal, X, (X, X)).
layer(qualified, X, user:X).
layer(path(Name), X, X/Name).
layer(called, X, call(X)).

% Fillers are numbers of plain values, or -1 for the shape.
goal(Name, Fillers, Shape, Size, Goal) :-
    filled(Fillers, Shape, Size, _, _, Arguments),
    Plain =.. [Name|Arguments],
    ( sub_atom(Name, 0, _, _, $) -> Goal = system:Plain ; Goal = Plain ).

% Two copies of the shape take turns, since more might not fit.
filled([], _, _, _, _, []).
filled([-1|Fillers], Shape, Size, This, Next, [This|Terms]) :-
    !,
    ( var(This) -> shape(Shape, Size, This) ; true ),
    filled(Fillers, Shape, Size, Next, This, Terms).
filled([Number|Fillers], Shape, Size, This, Next, [Term|Terms]) :-
    plain(Number, Term),
    filled(Fillers, Shape, Size, This, Next, Terms).

accepts(Name, Fillers) :-
    set_random(seed(1)),
    goal(Name, Fillers, none, 0, Goal),
    catch(Goal, _, fail).

% The first answer says that the arguments are built, and the second is the call. The third throws
% what that raised, since a message is costly: of each kind of error, only the first.
attempt(Name, Fillers, Shape, Size) :-
    set_random(seed(1)),  % a large call is compared with a small one, so both must go the same way
    goal(Name, Fillers, Shape, Size, Goal),
    (   true
    ;   ( catch(Goal, Ball, true) -> true ; true ),
        ( true ; nonvar(Ball), is_news(Ball), throw(Ball) )
    ).

is_news(error(Formal, Context)) :-
    compound(Formal), !,
    ( nonvar(Context), Context = context(Culprit, _) -> true ; Culprit = none ),
    functor(Formal, Kind, _),
    \+ seen_error(Kind, Culprit),
    assertz(seen_error(Kind, Culprit)).
is_news(_).

close_streams :- forall(retract(opened(Stream)), catch(close(Stream), _, true)).

% Loads each file of the library. A name with a `$` is hidden, but `system:` still reaches it.
reachable(Name, Arity) :-
    '$system_predicates'(All),
    member(Name/Arity, All),
    functor(Head, Name, Arity),
    once(predicate_property(system:Head, defined)).
