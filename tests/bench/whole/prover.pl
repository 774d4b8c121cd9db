% A resolution prover for first-order logic: clausification, then a given-clause
% loop with factoring and subsumption, run on a set of textbook problems.

:- use_module(library(lists)).
:- use_module(library(apply)).
:- use_module(library(aggregate)).

:- op(400, fy, ~).
:- op(500, xfy, &).
:- op(510, xfy, v).
:- op(520, xfy, ==>).
:- op(530, xfy, <=>).

:- dynamic active/2, indexed/4, origin/2, seen/2.

% Quantified variables are written as atoms: all(x, p(x)).
problem(distribution, (p v q & r) <=> (p v q) & (p v r)).
problem(equivalence, ((p <=> q) <=> r) <=> (p <=> (q <=> r))).
problem(drinker, ex(y, all(x, f(y) ==> f(x)))).
problem(russell, ~ ex(x, all(y, in(y, x) <=> ~ in(y, y)))).
problem(no_universal_set,
        all(z, ex(y, all(x, in(x, y) <=> in(x, z) & ~ in(x, x)))) ==> ~ ex(z, all(x, in(x, z)))).
problem(converse, all(x, ex(y, r(x, y))) ==> ex(y, all(x, r(x, y)))).
problem(mansion,
        (killed(agatha) v killed(butler) v killed(charles))
        & all(x, killed(x) ==> hates(x, agatha) & ~ richer(x))
        & all(x, hates(agatha, x) ==> ~ hates(charles, x) & hates(butler, x))
        & hates(agatha, agatha) & hates(agatha, charles)
        & all(x, ~ richer(x) ==> hates(butler, x))
        & all(x, ~ hates(x, agatha) v ~ hates(x, butler) v ~ hates(x, charles))
        ==> killed(agatha)).
problem(union_commutes,
        forall([a, b], sub(a, b) <=> all(x, in(x, a) ==> in(x, b)))
        & forall([a, b, x], in(x, cup(a, b)) <=> in(x, a) v in(x, b))
        ==> sub(cup(s, t), cup(t, s))).
problem(subset_transitive,
        forall([a, b], sub(a, b) <=> all(x, in(x, a) ==> in(x, b)))
        ==> (sub(r, s) & sub(s, t) ==> sub(r, t))).
problem(group_commutes,
        all(x, m(e, x, x) & m(x, e, x) & m(x, x, e))
        & forall([x, y, z, u, t, w], m(x, y, u) & m(y, z, t) ==> (m(u, z, w) <=> m(x, t, w)))
        & m(a, b, c) ==> m(b, a, c)).
problem(pigeons(N), ~ Formula) :-
    member(N, [2, 3, 4]),
    Pigeons is N + 1,
    findall(Somewhere,
            ( between(1, Pigeons, P),
              findall(at(P, H), between(1, N, H), Places),
              joined(v, Places, Somewhere) ),
            Placed),
    findall(~ (at(P, H) & at(Q, H)),
            ( between(1, N, H), between(1, Pigeons, P), between(1, Pigeons, Q), P < Q ),
            Apart),
    append(Placed, Apart, All),
    joined(&, All, Formula).

joined(_, [F], F) :- !.
joined(Op, [F|Fs], Joined) :-
    joined(Op, Fs, Rest),
    Joined =.. [Op, F, Rest].

% nnf(+Formula, +Sign, +Bindings, -Nnf) also removes the quantifiers.
nnf(~ A, Sign, Env, F) :- !, opposite(Sign, Other), nnf(A, Other, Env, F).
nnf(A ==> B, Sign, Env, F) :- !, nnf(~ A v B, Sign, Env, F).
nnf(A <=> B, pos, Env, F) :- !, nnf((A ==> B) & (B ==> A), pos, Env, F).
nnf(A <=> B, neg, Env, F) :- !, nnf((A v B) & ~ (A & B), pos, Env, F).
nnf(forall([], A), Sign, Env, F) :- !, nnf(A, Sign, Env, F).
nnf(forall([X|Xs], A), Sign, Env, F) :- !, nnf(all(X, forall(Xs, A)), Sign, Env, F).
nnf(Formula, Sign, Env, F) :-
    Formula =.. [Op, A, B],
    signed(Op, Sign, Signed), !,
    nnf(Signed, A, B, Sign, Env, F).
nnf(Atom, Sign, Env, Literal) :-
    substitute(Env, Atom, Instance),
    Literal =.. [Sign, Instance].

nnf(all, X, A, Sign, Env, F) :- !, nnf(A, Sign, [X-_|Env], F).
nnf(ex, X, A, Sign, Env, F) :- !,
    flag(skolem, N, N + 1),
    atom_concat(sk, N, Name),
    term_variables(Env, Universals),
    Skolem =.. [Name|Universals],
    nnf(A, Sign, [X-Skolem|Env], F).
nnf(Op, A, B, Sign, Env, F) :-
    nnf(A, Sign, Env, FA),
    nnf(B, Sign, Env, FB),
    F =.. [Op, FA, FB].

opposite(pos, neg).
opposite(neg, pos).

signed(Op, pos, Op) :- dual(Op, _).
signed(Op, neg, Dual) :- dual(Op, Dual).

dual(&, v).
dual(v, &).
dual(all, ex).
dual(ex, all).

substitute(Env, Name, Value) :- memberchk(Name-Value, Env), !.
substitute(Env, Term, Instance) :-
    Term =.. [F|Args],
    maplist(substitute(Env), Args, Instances),
    Instance =.. [F|Instances].

cnf_clause(A & B, Clause) :- !, ( cnf_clause(A, Clause) ; cnf_clause(B, Clause) ).
cnf_clause(A v B, Clause) :- !, cnf_clause(A, CA), cnf_clause(B, CB), append(CA, CB, Clause).
cnf_clause(Literal, [Literal]).

complement(pos(A), neg(A)).
complement(neg(A), pos(A)).

tautology(Clause) :- member(pos(A), Clause), member(neg(B), Clause), A == B.

without_repeats([], []).
without_repeats([L|Ls], [L|Set]) :- exclude(==(L), Ls, Others), without_repeats(Others, Set).

weight(Term, 1) :- var(Term), !.
weight(Term, Weight) :-
    Term =.. [_|Args],
    foldl(add_weight, Args, 1, Weight).

add_weight(Term, W0, W) :- weight(Term, W1), W is W0 + W1.

subsumed(Clause) :-
    \+ \+ ( numbervars(Clause, 0, _),
            length(Clause, Length),
            active(_, General),
            length(General, GeneralLength),
            GeneralLength =< Length,
            all_among(General, Clause) ).

all_among([], _).
all_among([L|Ls], Clause) :- member(L, Clause), all_among(Ls, Clause).

% A clause with a negative literal resolves only on the first of them,
% and any other ground clause only on its greatest literal.
eligible(Clause, neg(A), Rest) :- select(neg(A), Clause, Rest), !.
eligible(Clause, Literal, Rest) :- ground(Clause), !, sort(0, @>, Clause, [Literal|Rest]).
eligible(Clause, Literal, Rest) :- select(Literal, Clause, Rest).

inference(Id, Given, [Id, Partner], Resolvent) :-
    eligible(Given, Literal, Rest),
    complement(Literal, Wanted),
    literal_key(Wanted, Key),
    indexed(Key, Found, Others, Partner),
    unify_with_occurs_check(Wanted, Found),
    append(Rest, Others, Resolvent).
inference(Id, Given, [Id], Given) :-
    append(_, [pos(A)|Later], Given),
    member(pos(B), Later),
    unify_with_occurs_check(A, B).

literal_key(Literal, Sign-Name) :- Literal =.. [Sign, Atom], functor(Atom, Name, _).

activate(Id, Clause) :-
    assertz(active(Id, Clause)),
    forall(( eligible(Clause, Literal, Rest), literal_key(Literal, Key) ),
           assertz(indexed(Key, Literal, Rest, Id))).

retained(Parents, Raw, Weight-(Id-Clause)) :-
    without_repeats(Raw, Clause),
    \+ tautology(Clause),
    foldl(add_weight, Clause, 0, Weight),
    Weight =< 40,
    copy_term(Clause, Frozen),
    numbervars(Frozen, 0, _),
    msort(Frozen, Canonical),
    term_hash(Canonical, Hash),
    \+ seen(Hash, Canonical),
    assertz(seen(Hash, Canonical)),
    flag(clauses, Id, Id + 1),
    assertz(origin(Id, Parents)),
    ( Clause == [] -> throw(refuted(Id)) ; true ).

saturate([], _, countersatisfiable) :- !.
saturate(_, 0, gave_up) :- !.
saturate([_-(Id-Given)|Passive], Steps, Result) :-
    (   subsumed(Given)
    ->  saturate(Passive, Steps, Result)
    ;   activate(Id, Given),
        findall(New, ( inference(Id, Given, Parents, Raw), retained(Parents, Raw, New) ), News),
        append(Passive, News, Unsorted),
        keysort(Unsorted, Queue),
        Left is Steps - 1,
        saturate(Queue, Left, Result)
    ).

ancestors(Id, Known, Known) :- memberchk(Id, Known), !.
ancestors(Id, Known, All) :- origin(Id, Parents), foldl(ancestors, Parents, [Id|Known], All).

prove(Formula, Result) :-
    maplist(retractall, [active(_, _), indexed(_, _, _, _), origin(_, _), seen(_, _)]),
    flag(skolem, _, 0),
    flag(clauses, _, 0),
    nnf(Formula, neg, [], Nnf),
    catch(( findall(C, ( cnf_clause(Nnf, Raw), retained([], Raw, C) ), Input),
            keysort(Input, Queue),
            saturate(Queue, 600, Result) ),
          refuted(Id),
          ( ancestors(Id, [], Proof), length(Proof, Length), Result = proved(Length) )).

report(Name, Formula) :-
    prove(Formula, Result),
    flag(clauses, Kept, Kept),
    aggregate_all(count, active(_, _), Active),
    format("~w: ~w, ~d kept, ~d active~n", [Name, Result, Kept, Active]).

main :-
    forall(problem(Name, Formula), report(Name, Formula)).
