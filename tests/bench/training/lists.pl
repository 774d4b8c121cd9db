% Small list utilities, with and without accumulators.
work(r(Sum, Longest, Count)) :-
    range(1, 300, Numbers),
    scramble(Numbers, Digits),
    encode(Digits, Runs),
    decode(Runs, Digits),
    longest(Runs, 0, Longest),
    chunks(Digits, 10, Rows),
    columns(Rows, Columns),
    flat(Columns, Flat, []),
    zip(Numbers, Flat, Pairs),
    weigh(Pairs, 0, Sum),
    backwards(Flat, [], Back),
    distinct(Back, Set),
    size(Set, Count).

range(N, N, [N]) :- !.
range(I, N, [I|Is]) :- I < N, J is I + 1, range(J, N, Is).

scramble([], []).
scramble([N|Ns], [D|Ds]) :- D is N * N // 70 mod 23, scramble(Ns, Ds).

encode([], []).
encode([X|Xs], [N-X|Runs]) :- same(X, Xs, 1, N, Rest), encode(Rest, Runs).

same(X, [X|Xs], N0, N, Rest) :- !, N1 is N0 + 1, same(X, Xs, N1, N, Rest).
same(_, Rest, N, N, Rest).

decode([], []).
decode([N-X|Runs], List) :- copies(N, X, List, Rest), decode(Runs, Rest).

copies(0, _, Rest, Rest) :- !.
copies(N, X, [X|Xs], Rest) :- M is N - 1, copies(M, X, Xs, Rest).

longest([], Best, Best).
longest([N-_|Runs], Best0, Best) :-
    ( N > Best0 -> longest(Runs, N, Best) ; longest(Runs, Best0, Best) ).

chunks([], _, []).
chunks([X|Xs], N, [Row|Rows]) :- take(N, [X|Xs], Row, Rest), chunks(Rest, N, Rows).

take(0, Rest, [], Rest).
take(N, [X|Xs], [X|Ys], Rest) :- N > 0, M is N - 1, take(M, Xs, Ys, Rest).

columns([[]|_], []) :- !.
columns(Rows, [Column|Columns]) :- firsts(Rows, Column, Rests), columns(Rests, Columns).

firsts([], [], []).
firsts([[X|Xs]|Rows], [X|Column], [Xs|Rests]) :- firsts(Rows, Column, Rests).

flat([], Tail, Tail) :- !.
flat([X|Xs], List, Tail) :- !, flat(X, List, Middle), flat(Xs, Middle, Tail).
flat(X, [X|Tail], Tail).

zip([], [], []).
zip([X|Xs], [Y|Ys], [X-Y|Pairs]) :- zip(Xs, Ys, Pairs).

weigh([], Sum, Sum).
weigh([X-Y|Pairs], Sum0, Sum) :- Sum1 is Sum0 + X * Y, weigh(Pairs, Sum1, Sum).

backwards([], Back, Back).
backwards([X|Xs], Seen, Back) :- backwards(Xs, [X|Seen], Back).

distinct([], []).
distinct([X|Xs], [X|Set]) :- without(Xs, X, Rest), distinct(Rest, Set).

without([], _, []).
without([X|Xs], X, Ys) :- !, without(Xs, X, Ys).
without([Y|Xs], X, [Y|Ys]) :- without(Xs, X, Ys).

size([], 0).
size([_|Xs], N) :- size(Xs, M), N is M + 1.
