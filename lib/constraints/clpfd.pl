% Constraints over integers: domains, arithmetic, truth values and labeling. The solver is in
% runtime/constraints/. The files of this folder are read without the operators below.
:- module(clpfd, [
    op(760, yfx, #<==>), op(750, xfy, #==>), op(750, yfx, #<==), op(740, yfx, #\/),
    op(730, yfx, #\), op(720, yfx, #/\), op(710, fy, #\), op(700, xfx, #>), op(700, xfx, #<),
    op(700, xfx, #>=), op(700, xfx, #=<), op(700, xfx, #=), op(700, xfx, #\=), op(700, xfx, in),
    op(700, xfx, ins), op(700, xfx, in_set), op(450, xfx, ..),
    in/2, ins/2, (#=)/2, (#\=)/2, (#<)/2, (#=<)/2, (#>)/2, (#>=)/2, sum/3, scalar_product/4,
    (#<==>)/2, (#==>)/2, (#<==)/2, (#\/)/2, (#/\)/2, (#\)/2, (#\)/1,
    all_different/1, all_distinct/1, label/1, labeling/2, indomain/1
]).

in(X, Domain) :- '$fd_in'([X], Domain).
ins(Xs, Domain) :- '$fd_in'(Xs, Domain).

all_different(Xs) :- '$fd_all_different'(all_different(Xs), Xs).
all_distinct(Xs) :- '$fd_all_distinct'(all_distinct(Xs), Xs).

% ---- Arithmetic

#=(X, Y) :- '$fd_compare'(=, X, Y).
#\=(X, Y) :- '$fd_compare'(\=, X, Y).
#<(X, Y) :- '$fd_compare'(<, X, Y).
#=<(X, Y) :- '$fd_compare'(=<, X, Y).
#>(X, Y) :- '$fd_compare'(>, X, Y).
#>=(X, Y) :- '$fd_compare'(>=, X, Y).

relation(#=, =).
relation(#\=, \=).
relation(#<, <).
relation(#=<, =<).
relation(#>, >).
relation(#>=, >=).

sum(Xs, Name, Total) :-
    list(Xs),
    added(Xs, 0, Sum),
    compare_sum(Name, Sum, Total).

added([], Sum, Sum).
added([X|Xs], Sum0, Sum) :- added(Xs, Sum0 + #(X), Sum).

scalar_product(Weights, Xs, Name, Total) :-
    list(Weights),
    list(Xs),
    weighted(Weights, Xs, 0, Sum),
    compare_sum(Name, Sum, Total).

weighted([], [], Sum, Sum).
weighted([Weight|Weights], [X|Xs], Sum0, Sum) :-
    ( integer(Weight) -> true ; must_be(integer, Weight) ),
    weighted(Weights, Xs, Sum0 + Weight * #(X), Sum).

compare_sum(Name, Sum, Total) :-
    (   var(Name) -> instantiation_error(Name)
    ;   relation(Name, Relation) -> '$fd_compare'(Relation, Sum, Total)
    ;   domain_error(scalar_product_relation, Name)
    ).

list(Term) :- ( is_list(Term) -> true ; must_be(list, Term) ).

% ---- Truth values

#<==>(P, Q) :- holds(#<==>(P, Q)).
#==>(P, Q) :- holds(#==>(P, Q)).
#<==(P, Q) :- holds(#<==(P, Q)).
#/\(P, Q) :- holds(#/\(P, Q)).
#\(P, Q) :- holds(#\(P, Q)).
#\(P) :- holds(#\(P)).

% A choice among the values of one variable is a domain, so it can be labeled.
#\/(P, Q) :-
    (   acyclic_term(P-Q), values(#\/(P, Q), X, Domain)
    ->  in(X, Domain)
    ;   holds(#\/(P, Q))
    ).

values(Formula, X, Domain) :-
    nonvar(Formula),
    (   Formula = #\/(P, Q)
    ->  values(P, X, Left),
        values(Q, Y, Right),
        X == Y,
        Domain = Left \/ Right
    ;   ( Formula = #=(X, Domain) ; Formula = #=(Domain, X) ),
        var(X),
        integer(Domain)
    ->  true
    ).

holds(Formula) :- ( acyclic_term(Formula) -> truth(Formula, 1) ; not_reifiable(Formula) ).

% Truth is 1 if the formula holds, and else 0.
truth(Formula, Truth) :-
    (   var(Formula) -> '$fd_in'([Formula], '..'(0, 1)), Formula = Truth
    ;   ( Formula == 0 ; Formula == 1 ) -> Formula = Truth
    ;   compound_truth(Formula, Truth)
    ).

compound_truth(#<==>(P, Q), Truth) :- Truth == 1, !, truth(P, Same), truth(Q, Same).
compound_truth(#/\(P, Q), Truth) :- Truth == 1, !, truth(P, 1), truth(Q, 1).
compound_truth(#\(P), Truth) :- !,
    (   integer(Truth) -> Opposite is 1 - Truth, truth(P, Opposite)
    ;   truth(P, Opposite), '$fd_connective'(0b0011, Opposite, 0, Truth)
    ).
compound_truth(in(X, Domain), Truth) :- !, '$fd_member'(X, Domain, Truth).
compound_truth(in_set(X, Set), Truth) :- !,
    fdset_to_range(Set, Domain),
    '$fd_member'(X, Domain, Truth).
compound_truth(tuples_in(Tuples, Rows), Truth) :- !,
    must_be(list(list), Tuples),
    must_be(list(list(integer)), Rows),
    foldl(listed(Rows), Tuples, 1, Formula),
    truth(Formula, Truth).
compound_truth(Marked, Truth) :- ( Marked = #(P) ; Marked = ?(P) ), !,
    ( var(P) -> true ; must_be(integer, P) ),
    truth(P, Truth).
compound_truth(Formula, Truth) :-
    (   Formula =.. [Name, Left, Right], relation(Name, Relation)
    ->  '$fd_reify'(Relation, Left, Right, Truth)
    ;   Formula =.. [Name, Left, Right], truth_table(Name, Table)
    ->  truth(Left, P),
        truth(Right, Q),
        '$fd_connective'(Table, P, Q, Truth)
    ;   not_reifiable(Formula)
    ).

% Bit 2P + Q is the value for P and Q.
truth_table(#/\, 0b1000).
truth_table(#\/, 0b1110).
truth_table(#\, 0b0110).
truth_table(#<==>, 0b1001).
truth_table(#==>, 0b1011).
truth_table(#<==, 0b1101).

listed(Rows, Tuple, Others, #/\(Others, Some)) :- foldl(or_row(Tuple), Rows, 0, Some).

or_row(Tuple, Row, Others, Formula) :-
    ( foldl(and_equal, Tuple, Row, 1, All) -> Formula = #\/(Others, All) ; Formula = Others ).

and_equal(X, Value, Others, #/\(Others, #=(#(X), Value))).

not_reifiable(Term) :- domain_error(clpfd_reifiable_expression, Term).

% ---- Labeling

indomain(X) :- label([X]).

label(Xs) :- '$fd_label'(Xs, leftmost, up, step, []).

labeling(Options, Xs) :-
    list(Options),
    Plan = plan(Selection, Order, Branching, upto_ground),
    options(Options, Options, Plan, Costs),
    ignore(Selection = leftmost),
    ignore(Order = up),
    ignore(Branching = step),
    cheapest_first(Costs, Xs, Plan).

options([], _, _, []).
options([Option|Options], All, Plan, Costs) :-
    (   var(Option) -> instantiation_error(Option)
    ;   Option = min(Expression) -> '$fd_compare'(=, Cost, Expression), Costs = [Cost|More]
    ;   Option = max(Expression) -> '$fd_compare'(=, Cost, -Expression), Costs = [Cost|More]
    ;   option_place(Option, Place)
    ->  arg(Place, Plan, Chosen),
        (   var(Chosen) -> Chosen = Option
        ;   Chosen == Option -> domain_error(nonrepeating_labeling_options, All)
        ;   domain_error(consistent_labeling_options, All)
        ),
        Costs = More
    ;   memberchk(Option, [upto_ground, upto_in, upto_in(_)])
    ->  setarg(4, Plan, Option),
        Costs = More
    ;   domain_error(labeling_option, Option)
    ),
    options(Options, All, Plan, More).

option_place(leftmost, 1).
option_place(ff, 1).
option_place(ffc, 1).
option_place(min, 1).
option_place(max, 1).
option_place(random_variable(Seed), 1) :- seed(Seed).
option_place(random_value(Seed), 2) :- seed(Seed).
option_place(up, 2).
option_place(down, 2).
option_place(step, 3).
option_place(enum, 3).
option_place(bisect, 3).

seed(Seed) :- must_be(integer, Seed), set_random(seed(Seed)).

cheapest_first([], Xs, Plan) :- search(Xs, Plan, []).
cheapest_first([Cost|Costs], Xs, Plan) :-
    least(Cost, Xs, Plan, Least),
    (   Cost = Least, cheapest_first(Costs, Xs, Plan)
    ;   #>(Cost, Least), cheapest_first([Cost|Costs], Xs, Plan)
    ).

% Branch and bound: each solution lowers the bound, and the search goes on from where it is.
least(Cost, Xs, plan(Selection, Order, Branching, _), Least) :-
    Bound = Cost-none,
    (   search(Xs, plan(Selection, Order, Branching, upto_ground), Bound),
        ( var(Cost) -> instantiation_error(Cost) ; nb_setarg(2, Bound, Cost) ),
        fail
    ;   arg(2, Bound, Least),
        Least \== none
    ).

search(Xs, Plan, Bound) :-
    Plan = plan(Selection, Order, Branching, Extent),
    (   atom(Selection), atom(Order), Extent == upto_ground
    ->  '$fd_label'(Xs, Selection, Order, Branching, Bound)
    ;   list(Xs),
        maplist(finite, Xs),
        search_by_steps(Xs, Plan, Bound),
        term_variables(Xs, Open),
        ( Extent = upto_in(Count) -> foldl(times_size, Open, 1, Count) ; true )
    ).

finite(X) :- ( var(X), fd_size(X, Size), integer(Size) -> true ; must_be(integer, X) ).

times_size(X, Product0, Product) :- fd_size(X, Size), Product is Product0 * Size.

% The search for the options that the solver's own lacks: the random ones, and upto_in.
search_by_steps(Xs, Plan, Bound) :-
    Plan = plan(Selection, Order, Branching, Extent),
    ( Bound = Cost-Best, Best \== none -> #<(Cost, Best) ; true ),
    term_variables(Xs, Unbound),
    ( Extent == upto_ground -> Open = Unbound ; include(is_constrained, Unbound, Open) ),
    (   Open == []
    ->  true
    ;   chosen(Selection, Open, X),
        branch(Order, Branching, X),
        search_by_steps(Open, Plan, Bound)
    ).

is_constrained(X) :- fd_degree(X, Degree), Degree > 0.

chosen(leftmost, [X|_], X) :- !.
chosen(random_variable(_), Xs, X) :- !, random_member(X, Xs).
chosen(Selection, Xs, X) :- map_list_to_pairs(rank(Selection), Xs, Pairs), keysort(Pairs, [_-X|_]).

rank(ff, X, Size) :- fd_size(X, Size).
rank(ffc, X, Size-Rank) :- fd_size(X, Size), fd_degree(X, Degree), Rank is -Degree.
rank(min, X, Least) :- fd_inf(X, Least).
rank(max, X, Rank) :- fd_sup(X, Greatest), Rank is -Greatest.

branch(random_value(_), _, X) :- !,
    fd_size(X, Size),
    Index is random(Size),
    fd_set(X, Set),
    nth_value(Index, Set, Value),
    ( X = Value ; #\=(X, Value) ).
branch(Order, Branching, X) :- '$fd_label'([X], leftmost, Order, Branching, []).

nth_value(Index, Set, Value) :-
    fdset_parts(Set, Low, High, Rest),
    Beyond is Index - (High - Low + 1),
    ( Beyond < 0 -> Value is Low + Index ; nth_value(Beyond, Rest, Value) ).
