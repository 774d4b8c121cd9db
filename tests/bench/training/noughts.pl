% Noughts and crosses by negamax with alpha-beta pruning.
work(Value) :- search([x,e,e,e,e,e,e,e,e], o, -1, 1, Value).

search(Board, Player, Alpha, Beta, Value) :-
    opponent(Player, Other),
    (   won(Board, Other)
    ->  Value = -1
    ;   findall(Next, play(Board, Player, Next), Moves),
        ( Moves == [] -> Value = 0 ; best(Moves, Other, Alpha, Beta, Value) )
    ).

best([], _, Alpha, _, Alpha).
best([Board|Boards], Player, Alpha, Beta, Value) :-
    Low is -Beta, High is -Alpha,
    search(Board, Player, Low, High, Reply),
    Score is -Reply,
    prune(Score, Boards, Player, Alpha, Beta, Value).

prune(Score, _, _, _, Beta, Score) :- Score >= Beta, !.
prune(Score, Boards, Player, Alpha, Beta, Value) :-
    Score > Alpha, !, best(Boards, Player, Score, Beta, Value).
prune(_, Boards, Player, Alpha, Beta, Value) :- best(Boards, Player, Alpha, Beta, Value).

opponent(x, o).
opponent(o, x).

play([e|Cells], Player, [Player|Cells]).
play([Cell|Cells], Player, [Cell|Next]) :- play(Cells, Player, Next).

won(Cells, P) :- Board =.. [board|Cells], three(Board, P).

three(board(P,P,P,_,_,_,_,_,_), P).  three(board(_,_,_,P,P,P,_,_,_), P).
three(board(_,_,_,_,_,_,P,P,P), P).  three(board(P,_,_,P,_,_,P,_,_), P).
three(board(_,P,_,_,P,_,_,P,_), P).  three(board(_,_,P,_,_,P,_,_,P), P).
three(board(P,_,_,_,P,_,_,_,P), P).  three(board(_,_,P,_,P,_,P,_,_), P).
