% Text: terms as text, captured output, and the classes of characters.
:- module(strings, [
    term_to_atom/2, term_string/2, term_string/3, sformat/3, read_term_from_atom/3, with_output_to/2,
    atomics_to_string/2, atomics_to_string/3, concat_atom/2, concat_atom/3, text_concat/3,
    string_code/3, string_lines/2, normalize_space/2, char_type/2, code_type/2, sub_atom_icasechk/3
]).
:- meta_predicate with_output_to(?, 0).

term_to_atom(Term, Atom) :- term_text(Term, Atom, atom(Atom)).
term_string(Term, String) :- term_text(Term, String, string(String)).

term_text(Term, Text, Sink) :-
    (   var(Text)
    ->  '$name_variables'(Term, Names),
        with_output_to(Sink, write_term(Term, [quoted(true), numbervars(true), variable_names(Names)]))
    ;   atom_to_term(Text, Term, _)
    ).

term_string(Term, String, Options) :-
    (   var(String)
    ->  with_output_to(string(String), write_term(Term, [quoted(true)|Options]))
    ;   read_term_from_atom(String, Term, Options)
    ).

read_term_from_atom(Text, Term, Options) :-
    atom_to_term(Text, Term, Names),
    ( memberchk(variable_names(Wanted), Options) -> Wanted = Names ; true ).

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

concat_atom(List, Atom) :- atomic_list_concat(List, Atom).
concat_atom(List, Separator, Atom) :- atomic_list_concat(List, Separator, Atom).

% What is unbound takes the form of what is given: a string before a list before an atom.
text_concat(A, B, C) :-
    maplist(as_string, [A, B, C], Strings),
    (   member(Form, [string, chars, codes]), member(Text, [A, B, C]), Text \== [], is_of_type(Form, Text)
    ->  true
    ;   Form = atom
    ),
    apply(string_concat, Strings),
    maplist(in_form(Form), [A, B, C], Strings).

as_string(Text, String) :- ( var(Text) -> true ; text_to_string(Text, String) ).

in_form(Form, Text, String) :-
    ( var(Text) -> Sink =.. [Form, Text], format(Sink, "~w", [String]) ; true ).

string_code(Index, Text, Code) :-
    must_be(nonneg, Index),
    Index > 0,
    Before is Index - 1,
    sub_string(Text, Before, 1, _, Character),
    string_codes(Character, [Code]).

string_lines(String, Lines) :-
    (   var(String)
    ->  append(Lines, [""], Ended),
        atomics_to_string(Ended, "\n", String)
    ;   split_string(String, "\n", "\r", Parts),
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

char_type(Character, Type) :- classified(char, Character, Type).
code_type(Character, Type) :- classified(code, Character, Type).

% Both take a character or a code, and give back what is unbound in their own form.
classified(Form, Character, Type) :-
    (   nonvar(Character)
    ->  code_of(Character, Code)
    ;   nonvar(Type),
        candidate(Type, Code)
    ->  true
    ;   between(0, 0x10ffff, Code),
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
    ;   Form == code -> Character = Code
    ;   char_code(Character, Code)
    ).

candidate(upper(Lower), Code) :- nonvar(Lower), cases(Lower, _-Code).
candidate(lower(Upper), Code) :- nonvar(Upper), cases(Upper, Code-_).
candidate(to_lower(Lower), Code) :- nonvar(Lower), cases(Lower, Code-_).
candidate(to_upper(Upper), Code) :- nonvar(Upper), cases(Upper, _-Code).
candidate(digit(Weight), Code) :- integer(Weight), between(0, 9, Weight), Code is 0'0 + Weight.

cases(Character, Cases) :- code_of(Character, Code), '$classify'(Code, _, Cases).

has_type(Form, Code, Type) :-
    '$classify'(Code, Class, Cases),
    (   nonvar(Type),
        \+ '$clause'(type(Type, _, _, _, _), _, _)
    ->  domain_error(char_type, Type)
    ;   nonvar(Type)
    ->  once(type(Type, Code, Class, Cases, Form))
    ;   type(Type, Code, Class, Cases, Form)
    ).

is_letter(lower).
is_letter(upper).
is_letter(letter).

type(alnum, _, Class, _, _) :- ( is_letter(Class) -> true ; Class == digit ).
type(alpha, _, Class, _, _) :- is_letter(Class).
type(csym, Code, Class, _, _) :- ( is_letter(Class) -> true ; Class == digit -> true ; Code =:= 0'_ ).
type(csymf, Code, Class, _, _) :- ( is_letter(Class) -> true ; Code =:= 0'_ ).
type(prolog_var_start, Code, Class, _, _) :- ( Class == upper -> true ; Code =:= 0'_ ).
type(prolog_atom_start, _, Class, _, _) :- is_letter(Class), Class \== upper.
type(prolog_identifier_continue, Code, Class, _, _) :- type(csym, Code, Class, _, _).
type(prolog_symbol, Code, _, _, _) :- memberchk(Code, `#$&*+-./:<=>?@^~\\`).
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
    ( Class == digit -> Weight is Code - 0'0 ; between(0'a, 0'f, Lower), Weight is Lower - 0'a + 10 ).
type(lower(Upper), _, lower, _-Code, Form) :- same_character(Form, Upper, Code).
type(upper(Lower), _, upper, Code-_, Form) :- same_character(Form, Lower, Code).
type(to_lower(Other), Code, _, _-Upper, Form) :-
    ( var(Other) -> same_character(Form, Other, Upper) ; cases(Other, Code-_) ).
type(to_upper(Other), Code, _, Lower-_, Form) :-
    ( var(Other) -> same_character(Form, Other, Lower) ; cases(Other, _-Code) ).
