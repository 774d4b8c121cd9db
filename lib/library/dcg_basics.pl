% Everyday grammar rules over codes: library(dcg/basics) and library(dcg/high_order).
:- module(dcg_basics, [
    string//1, string_without//2, remainder//1, eos//0, eol//0, white//0, whites//0, blank//0,
    blanks//0, nonblank//1, nonblanks//1, blanks_to_nl//0, alpha_to_lower//1, digit//1, digits//1,
    integer//1, float//1, number//1, xdigit//1, xdigits//1, xinteger//1, atom//1, csym//1, csyms//1,
    csymf//1, prolog_var_name//1, prolog_symbol//1, sequence//2, sequence//3, sequence//5,
    optional//2, foreach//2, foreach//3
]).
:- meta_predicate sequence(3, ?, ?, ?), sequence(3, //, ?, ?, ?), sequence(//, 3, //, //, ?, ?, ?),
    optional(//, //, ?, ?), foreach(0, //, ?, ?), foreach(0, //, //, ?, ?).

string([]) --> [].
string([C|Cs]) --> [C], string(Cs).

string_without(Ends, Codes) -->
    { string(Ends) -> string_codes(Ends, Stops) ; Stops = Ends },
    longest(is_not_in(Stops), Codes).

is_not_in(Stops, C) :- \+ memberchk(C, Stops).

longest(Test, Codes) -->
    (   { Codes = [C|Cs] }, [C], { call(Test, C) }
    ->  longest(Test, Cs)
    ;   { Codes = [] }
    ).

remainder(Rest, Rest, []).
eos([], []).
eol --> ( "\n" -> [] ; "\r\n" -> [] ; eos ).

is_a(Type, C) :- nonvar(C), code_type(C, Type).
is_decimal(C) :- ( integer(C) -> C >= 0'0, C =< 0'9 ; is_a(digit, C) ).

white --> [C], { is_a(white, C) }.
whites --> longest(is_a(white), _).
blank --> [C], { is_a(space, C) }.
blanks --> longest(is_a(space), _).
nonblank(C) --> [C], { code_type(C, graph) }.
nonblanks(Cs) --> longest(is_a(graph), Cs).
blanks_to_nl --> ( "\n" -> [] ; blank -> blanks_to_nl ; eos ).
csym(C) --> [C], { is_a(csym, C) }.
csymf(C) --> [C], { is_a(csymf, C) }.
csyms(Cs) --> longest(is_a(csym), Cs).

alpha_to_lower(Lower) -->
    [C],
    { var(C) -> C = Lower ; code_type(C, alpha), '$classify'(C, _, Lower-_) }.

digit(C) --> [C], { var(C) -> between(0'0, 0'9, C) ; is_decimal(C) }.

digits(Cs) --> longest(is_decimal, Cs).

written(Format, Term, Codes, Tail) :- format(codes(Codes, Tail), Format, [Term]).

atom(Atom) --> { must_be(nonvar, Atom) }, written("~w", Atom).

integer(N) --> { nonvar(N) }, !, { integer(N) }, written("~d", N).
integer(N) --> signed_digits(Codes), { number_codes(N, Codes) }.

signed_digits(Codes) -->
    ( "-" -> { Codes = [0'-, D|Ds] } ; ( "+" -> [] ; [] ), { Codes = [D|Ds] } ),
    digits([D|Ds]).

number(N) --> { nonvar(N) }, !, written("~w", N).
number(N) -->
    signed_digits(Whole),
    ( ".", digits([D|Ds]) -> { Fraction = [0'., D|Ds] } ; { Fraction = [] } ),
    ( ( "e" ; "E" ), signed_digits(Power) -> { Exponent = [0'e|Power] } ; { Exponent = [] } ),
    { Fraction == [], Exponent \== [] -> Point = `.0` ; Point = Fraction },
    { append([Whole, Point, Exponent], Codes), number_codes(N, Codes) }.

float(F) --> { nonvar(F) }, !, written("~w", F).
float(F) --> number(F), { float(F) }.

xdigit(Weight) --> [C], { code_type(C, xdigit(Weight)) }.
xdigits(Weights) --> ( xdigit(W) -> { Weights = [W|Ws] }, xdigits(Ws) ; { Weights = [] } ).

xinteger(N) --> { integer(N) }, !, written("~16r", N).
xinteger(N) --> xdigits([W|Ws]), { foldl(shifted_in, Ws, W, N) }.

shifted_in(Weight, N0, N) :- N is N0 * 16 + Weight.

prolog_var_name(Name) -->
    [C], { is_a(prolog_var_start, C) },
    csyms(Cs),
    { atom_codes(Name, [C|Cs]) }.

prolog_symbol(Name) --> longest(is_a(prolog_symbol), [C|Cs]), { atom_codes(Name, [C|Cs]) }.

sequence(Element, [X|Xs]) --> call(Element, X), sequence(Element, Xs).
sequence(_, []) --> [].

sequence(Element, Separator, List) -->
    (   { List = [X|Xs] }, call(Element, X)
    *-> more(Element, Separator, Xs)
    ;   { List = [] }
    ).

more(Element, Separator, List) -->
    (   { List = [X|Xs] }, Separator
    ->  call(Element, X),
        more(Element, Separator, Xs)
    ;   { List = [] }
    ).

sequence(Start, Element, Separator, End, List) -->
    Start, sequence(Element, Separator, List), End, !.

optional(Match, Default) --> ( Match -> [] ; Default ).

foreach(Generator, Element) --> foreach(Generator, Element, []).

foreach(Generator, Element, Separator) -->
    { '$instances'(Generator, Element, Common, Instances) },
    instances(Instances, Common, Separator).

instances([], _, _) --> [].
instances([Common-Element|Others], Common, Separator) -->
    Element,
    ( { Others == [] } -> [] ; Separator, instances(Others, Common, Separator) ).
