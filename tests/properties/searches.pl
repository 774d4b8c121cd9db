% Searches with endless branches, cuts and awkward names, for tests/transcripts/blackboard.txt.
anc(X, Z) :- anc(X, Y), parent(Y, Z).
anc(X, Y) :- parent(X, Y).
parent(a, b).
parent(b, c).
count(0).
count(N) :- N > 0, M is N - 1, count(M).
long(deep) :- count(500), fail.
long(next).
noisy(N) :- writeln(N), M is N + 1, noisy(M).
noisy(_).
storing(a) :- assertz(stored), storing(a).
storing(b).
pick(X) :-
    member(X, [1, 2, 3]),
    (   X > 5
    ->  !
    ;   true
    ),
    !.
big(X) :- pick(X), X > 1.
harmless(X) :- parent(a, X), !, X == c.
first(X) :- once(parent(X, _)), X == b.
either(X) :- ( X = 1 ; X = 2 ), !, X > 1.
greeting --> [hello], who(Name), { atom(Name) }.
who(Word) --> [Word].
len([], 0).
len([_|Tail], N1) :- len(Tail, N), N1 is N + 1.
two(One, One). two(Left, Right) :- Left @< Right.
sign(s(N), Sign), N == 0 => Sign = one.
sign(s(_), Sign) => Sign = more.
sign(0, Sign) => Sign = zero.
