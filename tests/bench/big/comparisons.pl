% Sorts 500 numbers of 20 limbs by insertion. They differ only in the lowest limb.
work(R) :-
    Base is 5 ^ 550,
    findall(X, (between(1, 500, I), X is Base + I * 7919 mod 1009), Xs),
    insert_all(Xs, [], [Least|_]), R is Least - Base.

insert_all([], Sorted, Sorted).
insert_all([X|Xs], Sorted0, Sorted) :- insert(Sorted0, X, Sorted1), insert_all(Xs, Sorted1, Sorted).

insert([], X, [X]).
insert([Y|Ys], X, Zs) :- ( X =< Y -> Zs = [X,Y|Ys] ; Zs = [Y|Zs1], insert(Ys, X, Zs1) ).
