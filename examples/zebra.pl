% Who owns the zebra?   mgu examples/zebra.pl -g main
% A house is h(Colour, Owner, Pet, Drink, Hobby). Unification fills in the street, clue by clue.

street(Houses) :-
    length(Houses, 5),
    member(h(red, english, _, _, _), Houses),
    member(h(_, spanish, dog, _, _), Houses),
    member(h(green, _, _, coffee, _), Houses),
    member(h(_, ukrainian, _, tea, _), Houses),
    nextto(h(ivory, _, _, _, _), h(green, _, _, _, _), Houses),
    member(h(_, _, snails, _, dancing), Houses),
    member(h(yellow, _, _, _, painting), Houses),
    nth1(3, Houses, h(_, _, _, milk, _)),
    Houses = [h(_, norwegian, _, _, _)|_],
    beside(h(_, _, _, _, reading), h(_, _, fox, _, _), Houses),
    beside(h(_, _, _, _, painting), h(_, _, horse, _, _), Houses),
    member(h(_, _, _, juice, football), Houses),
    member(h(_, japanese, _, _, chess), Houses),
    beside(h(_, norwegian, _, _, _), h(blue, _, _, _, _), Houses),
    member(h(_, _, zebra, _, _), Houses),
    member(h(_, _, _, water, _), Houses).

beside(A, B, Houses) :- nextto(A, B, Houses) ; nextto(B, A, Houses).

main :-
    street(Houses),
    forall(member(House, Houses),
           ( House =.. [h|Facts], format("~w~t~8|~w~t~19|~w~t~27|~w~t~35|~w~n", Facts) )),
    memberchk(h(_, Owner, zebra, _, _), Houses),
    format("The zebra belongs to the ~a.~n", [Owner]).
