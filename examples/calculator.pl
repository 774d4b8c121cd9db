% A grammar that parses arithmetic.   mgu examples/calculator.pl -e 'value("2 * (3 + 4)", X)'
:- use_module(library(dcg/basics)).

sum(Tree) --> product(Left), sum_rest(Left, Tree).
sum_rest(Left, Tree) --> "+", !, product(Right), sum_rest(Left + Right, Tree).
sum_rest(Left, Tree) --> "-", !, product(Right), sum_rest(Left - Right, Tree).
sum_rest(Tree, Tree) --> [].

product(Tree) --> factor(Left), product_rest(Left, Tree).
product_rest(Left, Tree) --> "*", !, factor(Right), product_rest(Left * Right, Tree).
product_rest(Left, Tree) --> "/", !, factor(Right), product_rest(Left / Right, Tree).
product_rest(Tree, Tree) --> [].

factor(Tree) --> blanks, ( number(Tree) | "(", sum(Tree), ")" ), !, blanks.

parse(Text, Tree) :- string_codes(Text, Codes), phrase(sum(Tree), Codes).

value(Text, Value) :- parse(Text, Tree), Value is Tree.

main :-
    forall(member(Text, ["1 + 2 * 3", "(1+2) * 3", "10 - 4 - 3", "7 / 2", "1.5*4", "1/0", "2 +"]),
           (   parse(Text, Tree)
           ->  catch(Value is Tree, error(evaluation_error(Value), _), true),
               format("~s~t~12|~k~t~28|~w~n", [Text, Tree, Value])
           ;   format("~s~t~12|cannot be parsed~n", [Text])
           )).
