% An expert system that asks until it knows.   mgu examples/animals.pl -g main
:- op(800, fx, if), op(700, xfx, then), op(300, xfy, or), op(200, xfy, and).
:- dynamic known/2.

if has_fur or gives_milk then mammal.
if has_feathers then bird.
if mammal and eats_meat then carnivore.
if carnivore and has_spots then animal(cheetah).
if carnivore and has_stripes then animal(tiger).
if mammal and has_stripes then animal(zebra).
if bird and swims then animal(penguin).

holds(A and B) :- !, holds(A), holds(B).
holds(A or B) :- !, ( holds(A) -> true ; holds(B) ).
holds(Fact) :- if Condition then Fact, holds(Condition).
holds(Fact) :- \+ if _ then Fact, answer(Fact, Answer), Answer == yes.

answer(Fact, Answer) :- known(Fact, Answer), !.
answer(Fact, Answer) :-
    atomic_list_concat(Words, '_', Fact),
    atomic_list_concat(Words, ' ', Question),
    repeat,
    format("It ~w? (yes. or no.) ", [Question]),
    read(Answer),
    nl,
    memberchk(Answer, [yes, no, end_of_file]), !,
    assertz(known(Fact, Answer)).

main :-
    retractall(known(_, _)),
    (   holds(animal(Name))
    ->  format("It is a ~w.~n", [Name])
    ;   writeln('I do not know that animal.')
    ).
