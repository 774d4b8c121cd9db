% An Earley chart parser for a fragment of English, with feature terms for
% agreement, case and gaps. It builds a logical form for each reading.

:- use_module(library(lists)).
:- use_module(library(apply)).
:- use_module(library(aggregate)).
:- use_module(library(pairs)).
:- use_module(library(yall)).

:- op(1050, xfx, --->).

:- dynamic production/2, word/2, waiting/5, found/3, predicted/2.

% A category is written Name:Features and compiled to a term with these slots.
features(top, [sem]).
features(s, [gap, sem]).
features(np, [agr, case, gap, sem]).
features(nom, [agr, sem]).
features(vp, [agr, form, gap, sem]).
features(v, [agr, form, frame, sem]).
features(aux, [agr, sem]).
features(det, [agr, sem]).
features(n, [agr, sem]).
features(Name, [sem]) :- member(Name, [pp, p, adj, adv, rel, wh, comp, conj]).

top:[sem=say(S)] ---> [s:[gap=no, sem=S]].
top:[sem=ask(M, N, V)] ---> [aux:[agr=A, sem=M], np:[agr=A, case=nom, gap=no, sem=N], vp:[form=base, gap=no, sem=V]].
top:[sem=which(W, M, N, V)] --->
    [wh:[sem=W], aux:[agr=A, sem=M], np:[agr=A, case=nom, gap=no, sem=N], vp:[form=base, gap=np, sem=V]].
s:[gap=G, sem=pred(N, V)] ---> [np:[agr=A, case=nom, gap=no, sem=N], vp:[agr=A, form=finite, gap=G, sem=V]].
np:[agr=A, gap=no, sem=q(D, N)] ---> [det:[agr=A, sem=D], nom:[agr=A, sem=N]].
np:[agr=pl, gap=no, sem=q(some, N)] ---> [nom:[agr=pl, sem=N]].
np:[agr=pl, case=C, gap=no, sem=join(J, X, Y)] ---> [np:[case=C, gap=no, sem=X], conj:[sem=J], np:[case=C, gap=no, sem=Y]].
nom:[agr=A, sem=N] ---> [n:[agr=A, sem=N]].
nom:[agr=A, sem=mod(J, N)] ---> [adj:[sem=J], nom:[agr=A, sem=N]].
nom:[agr=A, sem=mod(P, N)] ---> [nom:[agr=A, sem=N], pp:[sem=P]].
nom:[agr=A, sem=such(N, V)] ---> [nom:[agr=A, sem=N], rel:[], vp:[agr=A, form=finite, gap=no, sem=V]].
nom:[agr=A, sem=such(N, S)] ---> [nom:[agr=A, sem=N], rel:[], s:[gap=np, sem=S]].
pp:[sem=rel(P, N)] ---> [p:[sem=P], np:[case=acc, gap=no, sem=N]].
vp:[agr=A, form=F, gap=no, sem=V] ---> [v:[agr=A, form=F, frame=none, sem=V]].
vp:[agr=A, form=F, gap=no, sem=act(V, N)] ---> [v:[agr=A, form=F, frame=object, sem=V], np:[case=acc, gap=no, sem=N]].
vp:[agr=A, form=F, gap=np, sem=act(V, trace)] ---> [v:[agr=A, form=F, frame=object, sem=V]].
vp:[agr=A, form=F, gap=G, sem=act(V, S)] ---> [v:[agr=A, form=F, frame=clause, sem=V], comp:[], s:[gap=G, sem=S]].
vp:[agr=A, form=finite, gap=G, sem=modal(M, V)] ---> [aux:[agr=A, sem=M], vp:[agr=pl, form=base, gap=G, sem=V]].
vp:[agr=A, form=F, gap=G, sem=mod(P, V)] ---> [vp:[agr=A, form=F, gap=G, sem=V], pp:[sem=P]].
vp:[agr=A, form=F, gap=G, sem=mod(D, V)] ---> [vp:[agr=A, form=F, gap=G, sem=V], adv:[sem=D]].

noun(N) :- member(N, [dog, fox, farmer, garden, telescope, hill, baby, letter, church, student, book]).

verb(V, none) :- member(V, [sleep, walk, hurry]).
verb(V, object) :- member(V, [see, watch, chase, carry, read, walk, book]).
verb(V, clause) :- member(V, [think, know, see]).

with_s(Stem, Form) :- atom_concat(Front, y, Stem), !, atom_concat(Front, ies, Form).
with_s(Stem, Form) :- member(End, [x, ch, s]), sub_atom(Stem, _, _, 0, End), !, atom_concat(Stem, es, Form).
with_s(Stem, Form) :- atom_concat(Stem, s, Form).

lexeme(N, n:[agr=sg, sem=N]) :- noun(N).
lexeme(W, n:[agr=pl, sem=N]) :- noun(N), with_s(N, W).
lexeme(W, v:[agr=sg, form=finite, frame=F, sem=V]) :- verb(V, F), with_s(V, W).
lexeme(V, v:[agr=pl, frame=F, sem=V]) :- verb(V, F).
lexeme(W, det:[agr=A, sem=W]) :- member(W-A, [the-_, a-sg, every-sg, many-pl]).
lexeme(W, aux:[agr=A, sem=W]) :- member(W-A, [can-_, will-_, does-sg, do-pl]).
lexeme(W, np:[agr=A, case=C, gap=no, sem=W]) :- member(W-A-C, [she-sg-nom, her-sg-acc, they-pl-nom, them-pl-acc]).
lexeme(W, Name:[sem=W]) :-
    member(Name-Words, [p-[in, on, with, near], adj-[old, small, brown], adv-[quickly, today],
                        rel-[that, who], wh-[who, what], comp-[that], conj-[and, or]]),
    member(W, Words).

category(Name:Given, Category) :-
    once(features(Name, Slots)),
    forall(member(F=_, Given), ( memberchk(F, Slots) -> true ; throw(unknown_feature(Name, F)) )),
    maplist(slot_value(Given), Slots, Values),
    Category =.. [Name|Values].

slot_value(Given, Slot, Value) :- ignore(memberchk(Slot=Value, Given)).

compile_grammar :-
    forall(( Mother ---> Daughters ),
           ( maplist(category, [Mother|Daughters], [Head|Body]), assertz(production(Head, Body)) )),
    forall(lexeme(Word, Description), ( category(Description, Cat), assertz(word(Word, Cat)) )).

% edge(From, To, Category, StillNeeded). Returns the edges that follow from it.
consequences(edge(From, To, Cat, []), New) :-
    \+ ( found(From, To, Old), subsumes_term(Old, Cat) ), !,
    assertz(found(From, To, Cat)),
    findall(edge(Start, To, Head, Rest), waiting(From, Cat, Start, Head, Rest), New).
consequences(edge(From, To, Head, [Next|Rest]), New) :- !,
    assertz(waiting(To, Next, From, Head, Rest)),
    findall(edge(From, End, Head, Rest), found(To, End, Next), Advanced),
    predictions(To, Next, Predicted),
    append(Advanced, Predicted, New).
consequences(_, []).

% Only the name is predicted, so that left recursion ends.
predictions(At, Cat, Edges) :-
    functor(Cat, Name, Arity),
    (   predicted(At, Name)
    ->  Edges = []
    ;   assertz(predicted(At, Name)),
        functor(Head, Name, Arity),
        findall(edge(At, At, Head, Body), production(Head, Body), Edges)
    ).

close_chart([]).
close_chart([Edge|Agenda0]) :-
    flag(edges, N, N + 1),
    consequences(Edge, New),
    append(New, Agenda0, Agenda),
    close_chart(Agenda).

scan(Word, From, To) :-
    To is From + 1,
    findall(edge(From, To, Cat, []), word(Word, Cat), Edges),
    ( Edges == [] -> throw(unknown_word(Word)) ; close_chart(Edges) ).

words(Sentence, Words) :-
    string_lower(Sentence, Lower),
    split_string(Lower, " ", ".?,", Parts),
    maplist([Part, Word]>>atom_string(Word, Part), Parts, Words).

parse(Sentence, Readings) :-
    retractall(waiting(_, _, _, _, _)),
    retractall(found(_, _, _)),
    retractall(predicted(_, _)),
    words(Sentence, Words),
    predictions(0, top(_), Start),
    close_chart(Start),
    foldl(scan, Words, 0, End),
    ( setof(Sem, found(0, End, top(Sem)), Readings) -> true ; Readings = [] ).

% The preferred reading is the one whose modifiers pass over the least material.
penalty(Sem, 0) :- atomic(Sem), !.
penalty(Sem, Penalty) :-
    Sem =.. [_|Args],
    maplist(penalty, Args, Inner),
    ( Sem = mod(_, Head) -> size(Head, Own) ; Own = 0 ),
    sum_list([Own|Inner], Penalty).

size(Sem, Size) :- Sem =.. [_|Args], foldl([Arg, S0, S]>>( size(Arg, N), S is S0 + N ), Args, 1, Size).

preferred(Readings, Best) :-
    map_list_to_pairs(penalty, Readings, Pairs),
    keysort(Pairs, [_-Best|_]).

sentence("The old farmer watches a fox with a telescope on the hill near the church.").
sentence("Every student who reads books thinks that the babies sleep in the garden today.").
sentence("What does the farmer think that she carries in the garden?").
sentence("Can the small brown dog and the foxes chase them quickly?").
sentence("The letters that the student who walks the dog reads will hurry.").
sentence("Many dogs chases her.").
sentence("They see the cat.").
sentence("She knows that old farmers and students with dogs see foxes in gardens near the hill.").

generated(Sentence) :-
    member(Subject, ["She", "The old dog", "Farmers and students", "Every baby that they watch", "Them",
                     "Many foxes on the hill", "The students"]),
    member(Verb, ["sees", "chase", "will carry", "thinks that they read", "can book", "watch"]),
    member(Object, ["her", "small foxes", "the letter or a book", "a student who walks",
                    "the books that she reads"]),
    append(Places, _, ["in the garden", "with a telescope", "near churches"]),
    append([Subject, Verb, Object], Places, Parts),
    atomic_list_concat(Parts, ' ', Sentence).

describe(Sentence) :-
    parse(Sentence, Readings),
    length(Readings, Count),
    aggregate_all(count, found(_, _, _), Constituents),
    format("~d readings, ~d constituents~n", [Count, Constituents]),
    ( preferred(Readings, Best) -> format("  ~q~n", [Best]) ; true ).

survey :-
    findall(Count-Best,
            ( generated(Sentence), parse(Sentence, Readings),
              length(Readings, Count), preferred(Readings, Best) ),
            Results),
    pairs_keys_values(Results, Counts, Forms),
    length(Counts, Accepted),
    sum_list(Counts, Total),
    max_list(Counts, Most),
    with_output_to(string(Text), forall(member(Form, Forms), ( writeq(Form), nl ))),
    string_length(Text, Length),
    format("~d accepted, ~D readings, at most ~d, ~D characters~n", [Accepted, Total, Most, Length]).

main :-
    compile_grammar,
    forall(sentence(S), catch(describe(S), unknown_word(W), format("unknown word: ~w~n", [W]))),
    survey,
    flag(edges, Edges, Edges),
    format("~D edges~n", [Edges]).
