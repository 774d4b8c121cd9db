% A forward-chaining rule engine with an agenda, priorities and justifications,
% running the order handling of a wholesaler over asserted facts.

:- use_module(library(lists)).
:- use_module(library(apply)).
:- use_module(library(aggregate)).
:- use_module(library(pairs)).

:- op(950, xfx, ==>).
:- op(700, fy, no).

:- dynamic fact/2, trigger/5, agenda/4, because/3, journal/1.

% rule(Name, Priority, Conditions ==> Actions). Priority 1 fires first.
rule(reject_blocked, 1,
     [order(O, C, new), blocked(C)]
     ==> [change(order(O, C, new), order(O, C, rejected)), log("order ~w refused: ~w is blocked", [O, C])]).
rule(price_line, 2,
     [line(O, P, Q), order(O, _, new), product(P, Price), no priced(O, P, _)]
     ==> [{Amount is Q * Price}, add(priced(O, P, Amount))]).
rule(total_order, 3,
     [order(O, C, new), customer(C, Tier, _), total(A, priced(O, _, A), Sum), {discount(Tier, Sum, Net)}]
     ==> [add(value(O, Net)), change(order(O, C, new), order(O, C, valued))]).
rule(accept, 2,
     [order(O, C, valued), value(O, V), customer(C, _, Limit), owes(C, D), {D + V =< Limit, D1 is D + V}]
     ==> [change(owes(C, D), owes(C, D1)), change(order(O, C, valued), order(O, C, accepted))]).
rule(over_limit, 3,
     [order(O, C, valued), value(O, V), customer(C, _, Limit), owes(C, D), {D + V > Limit}]
     ==> [change(order(O, C, valued), order(O, C, rejected)), add(warned(C, O)),
          log("order ~w refused: ~w owes ~2d", [O, C, D])]).
rule(block, 1,
     [warned(C, A), warned(C, B), {A < B}, no blocked(C)]
     ==> [add(blocked(C))]).
rule(unblock, 1,
     [blocked(C), owes(C, 0)]
     ==> [remove_all(warned(C, _)), remove(blocked(C))]).
rule(reserve, 2,
     [order(O, _, accepted), line(O, P, Q), no reserved(O, P), stock(P, S), {S >= Q, Left is S - Q}]
     ==> [change(stock(P, S), stock(P, Left)), add(reserved(O, P))]).
rule(reorder, 4,
     [stock(P, S), {S < 12}, no on_order(P, _), today(D), supplier(P, Lead), {Due is D + Lead}]
     ==> [add(on_order(P, Due)), log("~w reordered on day ~d, due on day ~d", [P, D, Due])]).
rule(receive, 1,
     [today(D), on_order(P, Due), {Due =< D}, stock(P, S), {More is S + 40}]
     ==> [remove(on_order(P, Due)), change(stock(P, S), stock(P, More))]).
rule(ship, 3,
     [reserved(O, _), order(O, C, accepted), every(line(O, P, _), reserved(O, P))]
     ==> [change(order(O, C, accepted), order(O, C, shipped))]).
rule(invoice, 3,
     [order(O, C, shipped), value(O, V), today(D), {Due is D + 3 + O mod 6}]
     ==> [add(invoice(O, C, V, Due)), change(order(O, C, shipped), order(O, C, closed)),
          log("invoice ~w to ~w for ~2d", [O, C, V])]).
rule(collect, 2,
     [today(D), invoice(O, C, V, D), owes(C, Debt), {Rest is Debt - V}]
     ==> [remove(invoice(O, C, V, D)), change(owes(C, Debt), owes(C, Rest)), add(paid(C, O, V))]).
rule(promote, 4,
     [paid(C, _, _), customer(C, Tier, Limit), {next_tier(Tier, Needed, Higher)},
      total(V, paid(C, _, V), Spent), {Spent >= Needed, Raised is Limit * 3 // 2}]
     ==> [change(customer(C, Tier, Limit), customer(C, Higher, Raised)), log("~w is now ~w", [C, Higher])]).
rule(archive, 5,
     [order(O, C, State), {memberchk(State, [closed, rejected])}]
     ==> [remove_all(line(O, _, _)), remove_all(priced(O, _, _)), remove_all(reserved(O, _)),
          remove_all(value(O, _)), remove(order(O, C, State))]).

discount(Tier, Gross, Net) :-
    memberchk(Tier-Percent, [plain-0, silver-4, gold-9]),
    Net is Gross * (100 - Percent) // 100.

next_tier(plain, 150000, silver).
next_tier(silver, 500000, gold).

test({_}).
test(no _).
test(every(_, _)).
test(total(_, _, _)).

% Each pattern of a rule becomes a trigger that holds the other conditions.
compile_rules :-
    forall(( rule(Name, Priority, Conditions ==> _),
             exclude(test, Conditions, Patterns),
             select(Pattern, Conditions, Others),
             \+ test(Pattern) ),
           assertz(trigger(Pattern, Others, Name, Priority, Patterns))).

satisfied({Goal}) :- !, call(Goal).
satisfied(no Pattern) :- !, \+ fact(Pattern, _).
satisfied(every(Range, Pattern)) :- !, forall(fact(Range, _), fact(Pattern, _)).
satisfied(total(X, Pattern, Sum)) :- !, aggregate_all(sum(X), fact(Pattern, _), Sum).
satisfied(Pattern) :- fact(Pattern, _).

schedule(Fact) :-
    forall(( trigger(Fact, Others, Name, Priority, Patterns), maplist(satisfied, Others) ),
           ( flag(activations, N, N + 1), assertz(agenda(Priority, N, Name, Patterns)) )).

perform(_, {Goal}) :- call(Goal).
perform(Why, add(Fact)) :-
    (   \+ ground(Fact)
    ->  throw(error(instantiation_error, Why))
    ;   fact(Fact, _)
    ->  true
    ;   flag(facts, Id, Id + 1),
        assertz(fact(Fact, Id)),
        Why = Rule-Premises,
        assertz(because(Id, Rule, Premises)),
        schedule(Fact)
    ).
perform(_, remove(Fact)) :- ( retract(fact(Fact, _)) -> true ; throw(missing_fact(Fact)) ).
perform(_, remove_all(Pattern)) :- retractall(fact(Pattern, _)).
perform(Why, change(Old, New)) :- perform(Why, remove(Old)), perform(Why, add(New)).
perform(_, log(Format, Args)) :- format(string(Line), Format, Args), assertz(journal(Line)).

next_activation(Name, Patterns) :-
    between(1, 5, Priority),
    retract(agenda(Priority, _, Name, Patterns)), !.

% The facts may have changed since an activation was made, so it is checked again.
run :-
    next_activation(Name, Patterns), !,
    once(rule(Name, _, Conditions ==> Actions)),
    exclude(test, Conditions, Patterns),
    (   maplist(satisfied, Conditions)
    ->  maplist(fact, Patterns, Premises),
        flag(Name, N, N + 1),
        once(maplist(perform(Name-Premises), Actions))
    ;   flag(stale, N, N + 1)
    ),
    run.
run.

given(Fact) :- once(perform(given-[], add(Fact))).

draw(Limit, Number) :-
    nb_getval(seed, Seed0),
    Seed is Seed0 * 48271 mod 2147483647,
    nb_setval(seed, Seed),
    Number is Seed mod Limit + 1.

any(Prefix, Count, Name) :- draw(Count, I), atom_concat(Prefix, I, Name).

open_business :-
    nb_setval(seed, 7),
    forall(( between(1, 50, I), atom_concat(item, I, P) ),
           ( draw(4000, Price), draw(4, Lead),
             maplist(given, [product(P, Price), supplier(P, Lead), stock(P, 30)]) )),
    forall(( between(1, 80, I), atom_concat(client, I, C) ),
           ( draw(8, K), Limit is 60000 + 20000 * K,
             maplist(given, [customer(C, plain, Limit), owes(C, 0)]) )).

take_order :-
    flag(orders, O, O + 1),
    any(client, 80, C),
    draw(5, Lines),
    setof(P, I^( between(1, Lines, I), any(item, 50, P) ), Products),
    forall(member(P, Products), ( draw(8, Q), given(line(O, P, Q)) )),
    given(order(O, C, new)).

day(Day) :-
    retractall(fact(today(_), _)),
    given(today(Day)),
    run,
    forall(between(1, 25, _), ( take_order, run )).

explain(Id, Depth) :-
    because(Id, Rule, Premises),
    Indent is 2 * Depth,
    format("~*c~d by ~w~n", [Indent, 0'\s, Id, Rule]),
    Deeper is Depth + 1,
    forall(( Depth < 4, member(Premise, Premises) ), explain(Premise, Deeper)).

census(Counts) :-
    findall(Name, ( fact(Fact, _), functor(Fact, Name, _) ), Names),
    msort(Names, Sorted),
    clumped(Sorted, Counts).

main :-
    compile_rules,
    open_business,
    forall(between(1, 170, Day), day(Day)),
    forall(( rule(Name, _, _), flag(Name, N, N) ), format("~w~t~16|~t~D~8+~n", [Name, N])),
    flag(stale, Stale, Stale),
    census(Counts),
    pairs_values(Counts, Sizes),
    sum_list(Sizes, Size),
    format("~D stale activations, ~D facts: ~w~n", [Stale, Size, Counts]),
    with_output_to(string(Journal), forall(journal(Line), writeln(Line))),
    with_output_to(string(Reasons), forall(fact(invoice(_, _, _, _), Id), explain(Id, 0))),
    maplist(string_length, [Journal, Reasons], Lengths),
    format("journal ~D characters, explanations ~D~n", Lengths).
