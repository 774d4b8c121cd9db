% Texts of several lines, texts with names in them, and text as bytes.
:- module(text_lines, [
    dedent_lines/3, indent_lines/3, indent_lines/4, interpolate_string/4, atom_prefix/2,
    locale_sort/2, string_bytes/3, utf8_codes//1
]).
:- meta_predicate indent_lines(1, +, +, -).

lines(Text, Lines) :- split_string(Text, "\n", "", Lines).
is_blank(Line) :- split_string(Line, "", " \t\r", [""]).
has_text(Line) :- \+ is_blank(Line).

indent_lines(Prefix, Text0, Text) :- indent_lines(has_text, Prefix, Text0, Text).

indent_lines(Filter, Prefix, Text0, Text) :-
    lines(Text0, Lines0),
    maplist(indented(Filter, Prefix), Lines0, Lines),
    atomics_to_string(Lines, "\n", Text).

indented(Filter, Prefix, Line0, Line) :-
    ( call(Filter, Line0) -> string_concat(Prefix, Line0, Line) ; Line = Line0 ).

dedent_lines(Text0, Text, Options) :-
    option(chars(Removable), Options, " \t"),
    option(tab(Tab), Options, 0),
    string_codes(Removable, Codes),
    lines(Text0, Lines0),
    maplist(split_at_indent(Codes, Tab), Lines0, Pairs),
    findall(Indent, member(Indent-[_|_], Pairs), Indents),
    ( Indents = [First|Others] -> foldl(common_prefix, Others, First, Common) ; Common = [] ),
    maplist(dedented(Common), Pairs, Lines),
    atomics_to_string(Lines, "\n", Text).

split_at_indent(Removable, Tab, Line, Indent-Rest) :-
    string_codes(Line, Codes),
    indent_of(Codes, Removable, Tab, 0, Indent, Rest).

% With a Tab above 0, a tab counts as the spaces up to the next stop.
indent_of(Codes, Removable, Tab, Column, Indent, Rest) :-
    (   Codes = [Code|Later], memberchk(Code, Removable)
    ->  (   Code =:= 0'\t, Tab > 0 -> Count is Tab - Column mod Tab, Meant = 0'\s
        ;   Count = 1, Meant = Code
        ),
        format(codes(Indent, More), "~*c", [Count, Meant]),
        Next is Column + Count,
        indent_of(Later, Removable, Tab, Next, More, Rest)
    ;   Indent-Rest = []-Codes
    ).

common_prefix(As, Bs, Common) :-
    (   As = [Code|MoreAs], Bs = [Code|MoreBs]
    ->  Common = [Code|More],
        common_prefix(MoreAs, MoreBs, More)
    ;   Common = []
    ).

dedented(Common, Indent-Rest, Line) :-
    ( append(Common, Kept, Indent) -> true ; Kept = [] ),
    append(Kept, Rest, Codes),
    string_codes(Line, Codes).

interpolate_string(Template, String, Bindings, Options) :-
    option(start(Start), Options, "{"),
    option(end(End), Options, "}"),
    maplist(string_codes, [Template, Start, End], [Codes, Opening, Closing]),
    with_output_to(string(String), interpolated(Opening, Closing, Bindings, Codes, [])).

interpolated(Opening, Closing, Bindings) -->
    (   string(Opening), prolog_var_name(Name), string(Closing),
        { memberchk(Name = Value, Bindings) }
    ->  { write(Value) },
        interpolated(Opening, Closing, Bindings)
    ;   [Code]
    ->  { put_code(Code) },
        interpolated(Opening, Closing, Bindings)
    ;   []
    ).

atom_prefix(Atom, Prefix) :- must_be(nonvar, Prefix), atom_concat(Prefix, _, Atom).

% There are no locales, so this is the order of the C locale.
locale_sort(Atoms, Sorted) :- must_be(list(atomic), Atoms), msort(Atoms, Sorted).

string_bytes(Text, Bytes, Encoding) :-
    must_be(oneof([utf8, iso_latin_1, octet, ascii]), Encoding),
    (   nonvar(Text) -> text_to_string(Text, String), string_codes(String, Codes)
    ;   must_be(list, Bytes)
    ),
    (   Encoding \== utf8
    ->  Codes = Bytes,
        ( forall(member(Code, Codes), Code < 256) -> true ; representation_error(encoding) )
    ;   utf8_codes(Codes, Bytes, [])
    ),
    ( var(Text) -> string_codes(Text, Codes) ; true ).

utf8_codes([Code|Codes]) --> utf8_code(Code), !, utf8_codes(Codes).
utf8_codes([]) --> [].

utf8_code(Code, Bytes, Rest) :-
    (   nonvar(Code)
    ->  once(( utf8_form(Last, Mark, Count), Code =< Last )),
        First is Mark \/ Code >> (6 * Count),
        Bytes = [First|More],
        length(Low, Count),
        foldl(low_byte(Code), Low, Count, _),
        append(Low, Rest, More)
    ;   nonvar(Bytes),
        Bytes = [First|More],
        utf8_form(Last, Mark, Count),
        Top is First - Mark,
        Top >= 0,
        Top << (6 * Count) =< Last,
        length(Low, Count),
        append(Low, Rest, More),
        foldl(with_low_byte, Low, Top, Code)
    ).

% The last code of each form, the mark of its first byte, and how many bytes follow that.
utf8_form(0x7f, 0, 0).
utf8_form(0x7ff, 0xc0, 1).
utf8_form(0xffff, 0xe0, 2).
utf8_form(0x1fffff, 0xf0, 3).

low_byte(Code, Byte, Left, Fewer) :-
    Fewer is Left - 1, Byte is 0x80 \/ (Code >> (6 * Fewer) /\ 0x3f).
with_low_byte(Byte, High, Code) :- Byte >> 6 =:= 2, Code is High << 6 \/ (Byte /\ 0x3f).
