% Calls a predicate with awkward arguments, and takes a few of its answers.
try_awkward(Name/Arity, Seed) :-
    '$seed'(Seed),
    length(Arguments, Arity),
    pool(Pool),
    fill(Arguments, Pool),
    Goal =.. [Name|Arguments],
    call(Goal),
    '$random'(3, 0).

fill([], _).
fill([Argument|Arguments], Pool) :-
    functor(Pool, _, Size),
    '$random'(Size, Index),
    Position is Index + 1,
    arg(Position, Pool, Argument),
    fill(Arguments, Pool).

pool(p(_, _, _, Shared, Shared, a, '', 'é\0\', [], 0, 1, 2, -1, 1114112, 1152921504606846975, Huge, Tiny,
       1.5, -0.0, 1.0e300, "text", "~w~*c", f(_), a/1, a:b, _:_, _ - _, [a|_], [a|b], [1, 2], [a, b], [a - 1], [_],
       Ring, Loop, Goals, Closed, Open, user_output, user_input, true, (a :- b), (Shared ; 1), atom(_), =, Held)) :-
    Huge is 1 << 70,
    Tiny is -Huge,
    Ring = [a|Ring],
    Loop = f(Loop, _),
    Goals = (true, Goals),
    open_string("", Closed),
    close(Closed),
    open_string("a. 'b", Open),
    '$put_attributes'(Held, [freeze - true]).
