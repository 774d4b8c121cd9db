% A spelling checker: keeps words in a trie, and ranks them by edit distance.
work(Best) :-
    maplist(atom_chars, [unify, unit, union, until, trail, trial, train, clause, close, cause],
            Words),
    foldl(add_word, Words, trie(no, []), Trie),
    findall(Word, word(Trie, Word), Known),
    atom_chars(clouse, Typed),
    rank(Known, Typed, Ranked),
    keysort(Ranked, [_-Chars|_]),
    atom_chars(Best, Chars).

add_word([], trie(_, Branches), trie(yes, Branches)).
add_word([C|Cs], trie(End, Branches0), trie(End, Branches)) :- branch(Branches0, C, Cs, Branches).

branch([], C, Cs, [C-Trie]) :- add_word(Cs, trie(no, []), Trie).
branch([D-Trie|Branches], C, Cs, New) :-
    compare(Order, C, D),
    branch(Order, D, Trie, Branches, C, Cs, New).

branch(=, D, Trie0, Branches, _, Cs, [D-Trie|Branches]) :- add_word(Cs, Trie0, Trie).
branch(<, D, Trie, Branches, C, Cs, [New, D-Trie|Branches]) :- branch([], C, Cs, [New]).
branch(>, D, Trie, Branches, C, Cs, [D-Trie|New]) :- branch(Branches, C, Cs, New).

word(trie(yes, _), []).
word(trie(_, Branches), [C|Cs]) :- member(C-Trie, Branches), word(Trie, Cs).

rank([], _, []).
rank([Word|Words], Typed, [D-Word|Ranked]) :- distance(Word, Typed, D), rank(Words, Typed, Ranked).

distance(As, Bs, D) :- length(Bs, N), numlist(0, N, Top), rows(As, Bs, Top, Row), last(Row, D).

rows([], _, Row, Row).
rows([A|As], Bs, [Corner|Above], Row) :-
    First is Corner + 1,
    cells(Bs, A, Corner, First, Above, Cells),
    rows(As, Bs, [First|Cells], Row).

cells([], _, _, _, [], []).
cells([B|Bs], A, Corner, Left, [Up|Above], [D|Ds]) :-
    ( A == B -> D = Corner ; smaller(Left, Up, X), smaller(X, Corner, Y), D is Y + 1 ),
    cells(Bs, A, Up, D, Above, Ds).

smaller(X, Y, X) :- X =< Y, !.
smaller(_, Y, Y).
