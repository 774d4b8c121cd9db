% Text: terms as text, captured output, and the classes of characters.
:- module(strings, [
    term_to_atom/2, term_string/2, term_string/3, sformat/3, read_term_from_atom/3,
    with_output_to/2, atomics_to_string/2, atomics_to_string/3, atomic_concat/3, concat_atom/2,
    concat_atom/3, text_concat/3, string_code/3, get_string_code/3, string_lines/2,
    normalize_space/2, sub_atom_icasechk/3, char_type/2, code_type/2, is_alpha/1, is_alnum/1,
    is_digit/1, is_lower/1, is_upper/1, is_punct/1, is_space/1, to_lower/2, to_upper/2
]).
:- meta_predicate with_output_to(?, 0).

term_to_atom(Term, Atom) :- term_text(Term, Atom, atom(Atom)).
term_string(Term, String) :- term_text(Term, String, string(String)).

term_text(Term, Text, Sink) :-
    (   var(Text)
    ->  with_output_to(Sink, write_term(Term, [quoted(true)]))
    ;   atom_to_term(Text, Term, _)
    ).

term_string(Term, String, Options) :-
    (   var(String)
    ->  with_output_to(string(String), write_term(Term, [quoted(true)|Options]))
    ;   read_term_from_atom(String, Term, Options)
    ).

read_term_from_atom(Text, Term, Options) :-
    (   ( has_option(syntax_errors(fail), Options) ; has_option(syntax_errors(quiet), Options) )
    ->  catch(read_text(Text, Term, Options), error(syntax_error(_), _), fail)
    ;   read_text(Text, Term, Options)
    ).

has_option(Pattern, Options) :-
    is_list(Options),
    member(Option, Options),
    subsumes_term(Pattern, Option), !.

% Only read_term/3 can use another syntax. Only atom_to_term/3 notices text after the term.
read_text(Text, Term, Options) :-
    ( has_option(module(_), Options) ; has_option(double_quotes(_), Options) ), !,
    read_as_stream(Text, Term, Options).
read_text(Text, Term, Options) :-
    atom_to_term(Text, Found, Names),
    (   ( has_option(singletons(_), Options) ; has_option(term_position(_), Options) )
    ->  ( '$iso' -> include(is_iso_option, Options, Known) ; Known = Options ),
        read_as_stream(Text, Term, Known)
    ;   ( memberchk(variable_names(Wanted), Options) -> Wanted = Names ; true ),
        ( memberchk(variables(Variables), Options) -> term_variables(Found, Variables) ; true ),
        Term = Found
    ).

is_iso_option(Option) :- \+ \+ memberchk(Option, [variables(_), variable_names(_), singletons(_)]).

read_as_stream(Text, Term, Options) :-
    ( Text = [_|_] -> text_to_string(Text, String) ; atom_string(Text, String) ),
    (   split_string(String, "", " \t\r\n", [""]) -> Clause = ""
    ;   string_concat(String, "\n.", Clause)
    ),
    setup_call_cleanup(open_string(Clause, In), read_term(In, Term, Options), close(In)).

sformat(String, Format, Arguments) :- format(string(String), Format, Arguments).

with_output_to(Sink, Goal) :-
    (   compound(Sink),
        functor(Sink, Form, _),
        memberchk(Form, [atom, string, codes, chars])
    ->  current_output(Old),
        setup_call_cleanup('$open_memory'(Memory),
                           ( set_output(Memory), once(Goal), '$memory_text'(Memory, Text) ),
                           ( set_output(Old), close(Memory) )),
        format(Sink, "~w", [Text])
    ;   must_be(nonvar, Sink),
        domain_error(output_sink, Sink)
    ).

atomics_to_string(List, String) :- atomics_to_string(List, '', String).

atomics_to_string(List, Separator, String) :-
    atomic_list_concat(List, Separator, Atom),
    atom_string(Atom, String).

atomic_concat(A, B, Atom) :- atomic_list_concat([A, B], Atom).
concat_atom(List, Atom) :- atomic_list_concat(List, Atom).
concat_atom(List, Separator, Atom) :- atomic_list_concat(List, Separator, Atom).

% What is unbound takes the form of what is given: a string before a list before an atom.
text_concat(A, B, C) :-
    maplist(as_string, [A, B, C], Strings),
    (   member(Form, [string, chars, codes]),
        member(Text, [A, B, C]),
        Text \== [],
        is_of_type(Form, Text)
    ->  true
    ;   Form = atom
    ),
    apply(string_concat, Strings),
    maplist(in_form(Form), [A, B, C], Strings).

as_string(Text, String) :- ( var(Text) -> true ; text_to_string(Text, String) ).

in_form(Form, Text, String) :-
    ( var(Text) -> Sink =.. [Form, Text], format(Sink, "~w", [String]) ; true ).

string_code(Index, Text, Code) :-
    must_be(integer, Index),
    ( Index < 0 -> domain_error(not_less_than_zero, Index) ; Index > 0 ),
    Before is Index - 1,
    sub_string(Text, Before, 1, _, Character),
    string_codes(Character, [Code]).

get_string_code(Index, Text, Code) :-
    (   string_code(Index, Text, Found)
    ->  Code = Found
    ;   string_length(Text, Length),
        domain_error(range(1, Length), Index)
    ).

string_lines(String, Lines) :-
    (   var(String)
    ->  append(Lines, [""], Ended),
        atomics_to_string(Ended, "\n", String)
    ;   split_string(String, "\n", "", Parts),
        ( append(Whole, [""], Parts) -> Lines = Whole ; Lines = Parts )
    ).

normalize_space(Sink, Text) :-
    split_string(Text, " \t\n\r\v\f", " \t\n\r\v\f", Words),
    atomic_list_concat(Words, ' ', Normal),
    format(Sink, "~w", [Normal]).

sub_atom_icasechk(Text, Start, Part) :-
    downcase_atom(Text, Lower),
    downcase_atom(Part, LowerPart),
    once(sub_atom(Lower, Start, _, _, LowerPart)).

char_type(Character, Type) :-
    (   atom(Character), atom_length(Character, 1), char_code(Character, Code), is_quick(Code, Type)
    ->  ascii_type(Type, Code)
    ;   classified(char, Character, Type)
    ).

code_type(Character, Type) :-
    (   integer(Character), is_quick(Character, Type)
    ->  ascii_type(Type, Character)
    ;   classified(code, Character, Type)
    ).

% A tokenizer asks these of each character, and most are ASCII.
is_quick(Code, Type) :- Code >= 0, Code < 128, nonvar(Type), has_ascii_test(Type).

has_ascii_test(alpha).
has_ascii_test(alnum).
has_ascii_test(csym).
has_ascii_test(csymf).
has_ascii_test(digit).
has_ascii_test(digit(_)).
has_ascii_test(lower).
has_ascii_test(upper).
has_ascii_test(space).
has_ascii_test(white).

ascii_type(alpha, Code) :- Lower is Code \/ 32, ascii_type(lower, Lower).
ascii_type(alnum, Code) :- ( Code > 0'9 -> ascii_type(alpha, Code) ; Code >= 0'0 ).
ascii_type(csym, Code) :- ( Code =:= 0'_ -> true ; ascii_type(alnum, Code) ).
ascii_type(csymf, Code) :- ( Code =:= 0'_ -> true ; ascii_type(alpha, Code) ).
ascii_type(digit, Code) :- Code >= 0'0, Code =< 0'9.
ascii_type(digit(Weight), Code) :- ascii_type(digit, Code), Weight is Code - 0'0.
ascii_type(lower, Code) :- Code >= 0'a, Code =< 0'z.
ascii_type(upper, Code) :- Code >= 0'A, Code =< 0'Z.
ascii_type(space, Code) :- ( Code =:= 32 -> true ; Code >= 9, Code =< 13 ).
ascii_type(white, Code) :- ( Code =:= 32 -> true ; Code =:= 9 ).

is_alpha(Character) :- code_type(Character, alpha).
is_alnum(Character) :- code_type(Character, alnum).
is_digit(Character) :- code_type(Character, digit).
is_lower(Character) :- code_type(Character, lower).
is_upper(Character) :- code_type(Character, upper).
is_punct(Character) :- code_type(Character, punct).
is_space(Character) :- code_type(Character, space).
to_lower(Character, Lower) :- cases(Character, Lower-_).
to_upper(Character, Upper) :- cases(Character, _-Upper).

% Both take a character or a code, and give back what is unbound in their own form.
classified(Form, Character, Type) :-
    (   nonvar(Character)
    ->  code_of(Character, Code)
    ;   must_be(nonvar, Type),
        candidate(Type, Code)
    ->  true
    ;   ( is_within_ascii(Type) -> Last = 127 ; Last = 0x10ffff ),
        between(0, Last, Code),
        \+ between(0xd800, 0xdfff, Code)
    ),
    ( Code =:= -1 -> Type = end_of_file ; has_type(Form, Code, Type) ),
    same_character(Form, Character, Code).

code_of(Character, Code) :-
    (   integer(Character) -> Code = Character
    ;   Character == end_of_file -> Code = -1
    ;   string(Character), string_codes(Character, [Code]) -> true
    ;   char_code(Character, Code)
    ).

same_character(Form, Character, Code) :-
    (   nonvar(Character) -> code_of(Character, Code)
    ;   ( Form == code ; Code < 0 ) -> Character = Code
    ;   char_code(Character, Code)
    ).

is_within_ascii(Type) :-
    memberchk(Type, [ascii, white, digit, digit(_), xdigit(_), end_of_line, newline, period, quote,
                     paren]).

candidate(end_of_file, -1).
candidate(xdigit(Weight), Code) :- integer(Weight), nth0(Weight, `0123456789abcdef`, Code).
candidate(upper(Lower), Code) :- nonvar(Lower), cases(Lower, _-Code).
candidate(lower(Upper), Code) :- nonvar(Upper), cases(Upper, Code-_).
candidate(to_lower(Lower), Code) :- nonvar(Lower), cases(Lower, Code-_).
candidate(to_upper(Upper), Code) :- nonvar(Upper), cases(Upper, _-Code).
candidate(digit(Weight), Code) :- integer(Weight), between(0, 9, Weight), Code is 0'0 + Weight.

cases(Character, Cases) :- code_of(Character, Code), '$classify'(Code, _, Cases).

has_type(Form, Code, Type) :-
    '$classify'(Code, Class, Cases),
    (   var(Type)
    ->  type(Type, Code, Class, Cases, Form)
    ;   type(Type, Code, Class, Cases, Form)
    ->  true
    ;   functor(Type, Name, Arity),
        \+ is_type(Name, Arity),
        type_error(char_type, Type)
    ).

is_type(Name, 0) :-
    memberchk(Name, [alpha, digit, alnum, space, upper, lower, punct, white, csym, csymf, graph,
                     print, ascii, cntrl, end_of_line, newline, end_of_file, period, quote, paren,
                     prolog_var_start, prolog_atom_start, prolog_identifier_continue,
                     prolog_symbol]).
is_type(Name, 1) :- memberchk(Name, [digit, xdigit, lower, upper, to_lower, to_upper]).

is_letter(lower).
is_letter(upper).
is_letter(letter).

type(alnum, _, Class, _, _) :- ( is_letter(Class) -> true ; Class == digit ).
type(alpha, _, Class, _, _) :- is_letter(Class).
type(csym, Code, Class, _, _) :- ( type(alnum, Code, Class, _, _) -> true ; Code =:= 0'_ ).
type(csymf, Code, Class, _, _) :- ( is_letter(Class) -> true ; Code =:= 0'_ ).
type(prolog_var_start, Code, _, _, _) :- '$role_in_name'(Code, var_start).
type(prolog_atom_start, Code, _, _, _) :- '$role_in_name'(Code, atom_start).
type(prolog_identifier_continue, Code, _, _, _) :- '$role_in_name'(Code, Role), Role \== symbol.
type(prolog_symbol, Code, _, _, _) :- '$role_in_name'(Code, symbol).
type(ascii, Code, _, _, _) :- Code < 128.
type(white, Code, _, _, _) :- memberchk(Code, ` \t`).
type(cntrl, Code, _, _, _) :- ( Code < 32 -> true ; between(127, 159, Code) ).
type(digit, _, digit, _, _).
type(space, _, space, _, _).
type(print, Code, _, _, _) :- \+ type(cntrl, Code, _, _, _).
type(graph, Code, Class, _, _) :- Class \== space, \+ type(cntrl, Code, _, _, _).
type(lower, _, lower, _, _).
type(upper, _, upper, _, _).
type(punct, _, punct, _, _).
type(end_of_file, -1, _, _, _).
type(end_of_line, Code, _, _, _) :- between(10, 13, Code).
type(newline, 10, _, _, _).
type(period, Code, _, _, _) :- memberchk(Code, `.!?`).
type(quote, Code, _, _, _) :- memberchk(Code, [0''', 0'", 0'`]).
type(paren, Code, _, _, _) :- memberchk(Code, `()[]{}`).
type(digit(Weight), Code, digit, _, _) :- Weight is Code - 0'0.
type(xdigit(Weight), Code, Class, Lower-_, _) :-
    (   Class == digit
    ->  Weight is Code - 0'0
    ;   between(0'a, 0'f, Lower),
        Weight is Lower - 0'a + 10
    ).
type(lower(Upper), _, lower, _-Code, Form) :- same_character(Form, Upper, Code).
type(upper(Lower), _, upper, Code-_, Form) :- same_character(Form, Lower, Code).
type(to_lower(Other), Code, _, _-Upper, Form) :-
    ( same_character(Form, Other, Upper) -> true ; cases(Other, Code-_) ).
type(to_upper(Other), Code, _, Lower-_, Form) :-
    ( same_character(Form, Other, Lower) -> true ; cases(Other, _-Code) ).
