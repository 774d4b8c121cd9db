% More on taking terms apart, comparing them and hashing them.
:- module(terms, [
    compound_name_arguments/3, compound_name_arity/3, functor/4, same_functor/2, same_functor/3,
    same_functor/4, copy_term/4, copy_term_nat/4, variant/2, subsumes/2,
    subsumes_chk/2, term_subsumer/3, term_factorized/3, nonground/2, term_singletons/2,
    is_most_general_term/1, blob/2, mapargs/3, mapsubterms/3, mapsubterms_var/3, foldsubterms/4,
    foldsubterms/5, term_hash/2, term_hash/4, variant_hash/2, variant_sha1/2
]).
:- meta_predicate mapargs(2, ?, ?), mapsubterms(2, ?, ?), mapsubterms_var(2, ?, ?),
    foldsubterms(3, +, +, -), foldsubterms(4, +, ?, +, -).

compound_name_arguments(Term, Name, Arguments) :-
    ( var(Term) -> true ; must_be(compound, Term) ),
    Term =.. [Name|Arguments].

compound_name_arity(Term, Name, Arity) :-
    ( var(Term) -> true ; must_be(compound, Term) ),
    functor(Term, Name, Arity).

functor(Term, Name, Arity, Type) :-
    functor(Term, Name, Arity),
    ( compound(Term) -> Own = compound ; atom(Term) -> Own = atom ; Own = atomic ),
    (   Type == callable -> callable(Term)
    ;   Type == atomic -> atomic(Term)
    ;   Type = Own
    ).

same_functor(A, B) :- same_functor(A, B, _, _).
same_functor(A, B, Arity) :- same_functor(A, B, _, Arity).

same_functor(A, B, Name, Arity) :-
    ( nonvar(B) -> functor(B, Name, Arity) ; true ),
    functor(A, Name, Arity),
    functor(B, Name, Arity).

% The attributes of the variables that are kept are not copied, or their goals would run twice.
copy_term(Renamed, Term, Fresh, Copy) :-
    others(Renamed, Term, Kept),
    (   '$term_attributes'(Renamed, [])
    ->  copy_term_nat(Kept-Renamed-Term, Kept-Fresh-Copy)
    ;   findall(Kept-Renamed-Term, maplist(del_attrs, Kept), [Kept-Fresh-Copy])
    ).

copy_term_nat(Renamed, Term, Fresh, Copy) :-
    others(Renamed, Term, Kept),
    copy_term_nat(Kept-Renamed-Term, Kept-Fresh-Copy).

% The variables of Term that are not in Excluded.
others(Excluded, Term, Others) :-
    term_variables(Excluded, Own),
    term_variables(Own-Term, All),
    append(Own, Others, All).

variant(A, B) :- A =@= B.
subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).
nonground(Term, Variable) :- term_variables(Term, [Variable|_]).
blob(Term, Type) :- atom(Term), ( Term == [] -> Type = reserved_symbol ; Type = text ).

term_singletons(Term, Variables) :-
    must_be(acyclic, Term),
    '$name_variables'(Term, Names),
    convlist(unnamed, Names, Variables).

unnamed('_' = Variable, Variable).

is_most_general_term(Term) :-
    callable(Term),
    ( Term = [_|_] -> is_list(Term), Arguments = Term ; Term =.. [_|Arguments] ),
    term_variables(Arguments, Variables),
    Variables == Arguments,
    term_attvars(Variables, []).

% ---- Mapping subterms

mapargs(Goal, Term0, Term) :-
    same_functor(Term0, Term),
    Term0 =.. [_|Arguments0],
    Term =.. [_|Arguments],
    maplist(Goal, Arguments0, Arguments).

mapsubterms(Goal, Term0, Term) :- foldsubterms(unless_variable(Goal), Term0, Term, [], _).
mapsubterms_var(Goal, Term0, Term) :- foldsubterms(stateless(Goal), Term0, Term, [], _).
foldsubterms(Goal, Term, State0, State) :- foldsubterms(unchanged(Goal), Term, _, State0, State).

unless_variable(Goal, Term0, Term, State, State) :- nonvar(Term0), call(Goal, Term0, Term).
stateless(Goal, Term0, Term, State, State) :- call(Goal, Term0, Term).
unchanged(Goal, Term, Term, State0, State) :- call(Goal, Term, State0, State).

foldsubterms(Goal, Term0, Term, State0, State) :-
    must_be(acyclic, Term0),
    folded(Goal, Term0, Term, State0, State).

folded(Goal, Term0, Term, State0, State) :-
    (   call(Goal, Term0, New, State0, State1)
    ->  Term = New,
        State = State1
    ;   nonvar(Term0), Term0 = [_|_]
    ->  folded_elements(Goal, Term0, Term, State0, State)
    ;   compound(Term0)
    ->  same_functor(Term0, Term),
        Term0 =.. [_|Arguments0],
        Term =.. [_|Arguments],
        foldl(folded(Goal), Arguments0, Arguments, State0, State)
    ;   Term = Term0,
        State = State0
    ).

% The cells of a list and its final [] are not offered to Goal.
folded_elements(Goal, List0, List, State0, State) :-
    (   List0 == []
    ->  List-State = []-State0
    ;   nonvar(List0), List0 = [Head0|Tail0]
    ->  List = [Head|Tail],
        folded(Goal, Head0, Head, State0, State1),
        folded_elements(Goal, Tail0, Tail, State1, State)
    ;   folded(Goal, List0, List, State0, State)
    ).

% ---- Generalising and factoring

% Plotkin's least general generalisation. Equal pairs of subterms get one result.
term_subsumer(A, B, General) :-
    must_be(acyclic, A-B),
    empty_assoc(Seen),
    generalised(A, B, Result, Seen, _),
    General = Result.

generalised(A, B, General, Seen0, Seen) :-
    (   A == B
    ->  General = A,
        Seen = Seen0
    ;   get_assoc(A-B, Seen0, General)
    ->  Seen = Seen0
    ;   put_assoc(A-B, Seen0, General, Seen1),
        (   compound(A), compound(B), functor(A, Name, Arity), functor(B, Name, Arity)
        ->  A =.. [_|As],
            B =.. [_|Bs],
            foldl(generalised, As, Bs, Gs, Seen1, Seen),
            General =.. [Name|Gs]
        ;   Seen = Seen1
        )
    ).

% Each distinct compound is entered once, and gets part(Variable, Body, Mark). Variable stands for
% it in the bodies of the others, and meeting it again binds Mark. Then those that were met only
% once are put back in their places.
term_factorized(Term, Skeleton, Substitution) :-
    empty_assoc(None),
    factored(Term, Top, None, Seen),
    assoc_to_values(Seen, Parts),
    foldl(named_or_put_back, Parts, Equations, []),
    Skeleton-Substitution = Top-Equations.

factored(Term, Variable, Seen0, Seen) :-
    (   \+ compound(Term)
    ->  Variable = Term,
        Seen = Seen0
    ;   get_assoc(Term, Seen0, part(Variable, _, repeated))
    ->  Seen = Seen0
    ;   put_assoc(Term, Seen0, part(Variable, Body, _), Seen1),
        Term =.. [Name|Arguments],
        foldl(factored, Arguments, Variables, Seen1, Seen),
        Body =.. [Name|Variables]
    ).

named_or_put_back(part(Variable, Body, Mark)) -->
    ( { Mark == repeated } -> [Variable = Body] ; { Variable = Body } ).

% ---- Hashes

term_hash(Term, Hash) :- ( ground(Term) -> variant_hash(Term, Hash) ; true ).

term_hash(Term, Depth, Range, Hash) :-
    must_be(nonneg, Depth),
    must_be(positive_integer, Range),
    top_of(Depth, Term, Top),
    ( ground(Top) -> '$hash'(Top, 0, Bits), Hash is Bits mod Range ; true ).

top_of(Depth, Term, Top) :-
    (   Depth =:= 0 -> Top = []
    ;   compound(Term) -> Lower is Depth - 1, mapargs(top_of(Lower), Term, Top)
    ;   Top = Term
    ).

variant_hash(Term, Hash) :- '$hash'(Term, 0, Bits), Hash is Bits /\ 0xffffff.

variant_sha1(Term, Atom) :-
    maplist('$hash'(Term), [1, 2, 3], [A, B, C]),
    Short is C >> 8,
    format(atom(Atom), "~`0t~16r~14|~`0t~16r~28|~`0t~16r~40|", [A, B, Short]).
