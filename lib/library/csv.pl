% Rows of comma-separated values. interp/parts/library/csv.cpp reads a record.
%
% Options are kept as csv_options(Dialect, Source, Functor, Arity, MatchArity, CommentLead). Source
% is `given` if an option named the separator. If it is `guessed`, the first lines may show another.
:- module(csv, [
    csv_read_file/2, csv_read_file/3, csv_read_stream/3, csv_read_file_row/3, csv_read_row/3,
    csv_options/2, csv//1, csv//2, csv_write_file/2, csv_write_file/3, csv_write_stream/3
]).

% What the first lines showed, for each stream that csv_read_row/3 is reading.
:- dynamic surveyed/2.

csv_options(Compiled, Options) :- compiled(Options, 0',, Compiled).

compiled(Options, Usual, csv_options(Dialect, Source, Functor, Arity, Matches, Lead)) :-
    must_be(list, Options),
    Dialect = dialect(Separator, IgnoresQuotes, Strips, Converts, Case),
    ( option(separator(Separator), Options) -> Source = given ; Separator-Source = Usual-guessed ),
    must_be(code, Separator),
    ( memberchk(Separator, `"\r\n`) -> domain_error(csv_separator, Separator) ; true ),
    maplist(typed_option(Options),
            [ignore_quotes(IgnoresQuotes), strip(Strips), convert(Converts), match_arity(Matches),
             case(Case), functor(Functor)],
            [false, false, true, true, preserve, row],
            [boolean, boolean, boolean, boolean, oneof([preserve, up, down]), atom]),
    option(arity(Arity), Options, _),
    option(skip_header(Lead), Options, '').

typed_option(Options, Option, Default, Type) :-
    option(Option, Options, Default),
    arg(1, Option, Value),
    must_be(Type, Value).

usual_separator(File, Separator) :-
    (   atomic(File), file_name_extension(_, Extension, File), downcase_atom(Extension, tsv)
    ->  Separator = 0'\t
    ;   Separator = 0',
    ).

% ---- Reading

csv_read_file(File, Rows) :- csv_read_file(File, Rows, []).

csv_read_file(File, Rows, Options) :-
    usual_separator(File, Usual),
    compiled(Options, Usual, Compiled),
    '$reading_file'(File, Options, In, all_rows(In, Compiled, Rows)).

csv_read_stream(In, Rows, Options) :-
    csv_options(Compiled, Options),
    all_rows(In, Compiled, Rows).

all_rows(In, Compiled, Rows) :-
    survey(In, Compiled, Found),
    reader(Compiled, Found, Reader),
    rows(In, Reader, All),
    Rows = All.

rows(In, Reader, Rows) :-
    next_row(Reader, In, Row),
    ( Row == end_of_file -> Rows = [] ; Rows = [Row|More], rows(In, Reader, More) ).

csv_read_file_row(File, Row, Options) :-
    usual_separator(File, Usual),
    compiled(Options, Usual, Compiled),
    option(line(Line), Options, _),
    '$reading_file'(File, Options, In, numbered_row(In, Compiled, Line, Row)).

numbered_row(In, Compiled, Line, Row) :-
    survey(In, Compiled, Found),
    reader(Compiled, Found, Reader),
    between(1, inf, Number),
    next_row(Reader, In, Next),
    ( Next == end_of_file -> !, fail ; Line = Number, Row = Next ).

csv_read_row(In, Row, Compiled) :-
    (   subsumes_term(csv_options(dialect(_, _, _, _, _), _, _, _, _, _), Compiled) -> true
    ;   must_be(nonvar, Compiled), type_error(csv_options, Compiled)
    ),
    stream_of(In, Stream),
    (   surveyed(Stream, Found)
    ->  true
    ;   survey(In, Compiled, Found),
        forall(( surveyed(Old, _), \+ is_stream(Old) ), retractall(surveyed(Old, _))),
        assertz(surveyed(Stream, Found))
    ),
    reader(Compiled, Found, Reader),
    next_row(Reader, In, Row).

% An alias may name another stream later.
stream_of(Name, Stream) :-
    must_be(nonvar, Name),
    (   Name == current_input -> current_input(Stream)
    ;   atom(Name), stream_property(Found, alias(Name)) -> Stream = Found
    ;   Stream = Name
    ).

survey(In, csv_options(Dialect, Source, _, _, _, Lead), Found) :-
    (   atom_length(Lead, 0)
    ->  true
    ;   skip_lines_starting([Lead], In),
        skip_lines_starting(["\n", "\r\n"], In)
    ),
    ( Source == guessed -> MayGuess = true ; MayGuess = false ),
    '$csv_survey'(In, Dialect, MayGuess, Found).

skip_lines_starting(Starts, In) :-
    (   member(Start, Starts),
        string_length(Start, Length),
        peek_string(In, Length, Next),
        text_to_string(Start, Next)
    ->  skip(In, 0'\n),
        skip_lines_starting(Starts, In)
    ;   true
    ).

% In a table with several columns, an empty line is no row.
reader(csv_options(Given, Source, Functor, Arity, Matches, _), Found, Reader) :-
    ( Source == given -> Dialect = Given ; guessed_dialect(Given, Found, Dialect) ),
    arg(2, Found, HasColumns),
    (   Matches == true -> Reader = table(Dialect, HasColumns, Functor, Arity)
    ;   Reader = ragged(Dialect, Functor)
    ).

% Where a comma is the decimal mark, 1.200 may mean 1200. So there only integers are converted.
guessed_dialect(dialect(_, Quotes, Strips, Converts0, Case), found(Separator, _, HasDecimalCommas),
                dialect(Separator, Quotes, Strips, Converts, Case)) :-
    ( HasDecimalCommas-Converts0 == true-true -> Converts = integer ; Converts = Converts0 ).

next_row(table(Dialect, SkipsEmpty, Functor, Arity), In, Row) :-
    '$csv_row'(In, Dialect, SkipsEmpty, Functor, Arity, Row).
next_row(ragged(Dialect, Functor), In, Row) :-
    '$csv_row'(In, Dialect, false, Functor, _, Row).

csv(Rows) --> csv(Rows, []).

csv(Rows, Options, Codes, Rest) :-
    (   ground(Rows), \+ is_list(Codes)
    ->  with_output_to(codes(Codes, Rest),
                       ( current_output(Out), csv_write_stream(Out, Rows, Options) ))
    ;   append(Options, [separator(0',)], WithSeparator),
        setup_call_cleanup(open_string(Codes, In), csv_read_stream(In, Rows, WithSeparator),
                           close(In)),
        Rest = []
    ).

% ---- Writing

csv_write_file(File, Rows) :- csv_write_file(File, Rows, []).

% The rows are checked first, so that a bad one does not cost the file its old contents.
csv_write_file(File, Rows, Options) :-
    usual_separator(File, Usual),
    writer(Options, Usual, Writer),
    check_rows(Rows),
    include(is_for_open, Options, OpenOptions),
    setup_call_cleanup(open(File, write, Out, OpenOptions),
                       forall(member(Row, Rows), write_row(Writer, Out, Row)),
                       close(Out)).

is_for_open(encoding(_)).
is_for_open(bom(_)).

csv_write_stream(Out, Rows, Options) :-
    writer(Options, 0',, Writer),
    check_rows(Rows),
    forall(member(Row, Rows), write_row(Writer, Out, Row)).

check_rows(Rows) :-
    must_be(list, Rows),
    maplist(check_row, Rows).

check_row(Row) :-
    must_be(callable, Row),
    Row =.. [_|Fields],
    ( maplist(atomic, Fields) -> true ; must_be(list(atomic), Fields) ).

% A field needs quotes if it has a character of Special, or one of Stripped at either end.
writer(Options, Usual, writer(Separator, quoting(Special, Stripped), EscapesFormulas)) :-
    compiled(Options, Usual, csv_options(dialect(Code, _, Strips, _, _), _, _, _, _, _)),
    char_code(Separator, Code),
    string_concat(Separator, "\"\r\n\0\\xfeff\", Special),
    ( Strips == true -> Stripped = " \t" ; Stripped = "" ),
    typed_option(Options, escape_formulas(EscapesFormulas), false, boolean).

write_row(writer(Separator, quoting(Usual, Stripped), EscapesFormulas), Out, Row) :-
    Row =.. [_|Fields],
    % Without quotes, such a row would look like one of a file with another separator.
    (   Fields = [_] -> string_concat(Usual, ",;\t|", Special)
    ;   Fields = ['sep=', ''] -> string_concat(Usual, "=", Special)
    ;   Special = Usual
    ),
    Writer = writer(Separator, quoting(Special, Stripped), EscapesFormulas),
    foldl(write_field(Writer, Out), Fields, '', _),
    write(Out, '\r\n').

write_field(writer(Separator, Quoting, EscapesFormulas), Out, Field, Before, Separator) :-
    write(Out, Before),
    (   EscapesFormulas == true, is_formula(Field) -> string_concat("'", Field, Text)
    ;   atom_string(Field, Text)
    ),
    (   Quoting = quoting(Special, Stripped), split_string(Text, Special, Stripped, [Text])
    ->  write(Out, Text)
    ;   split_string(Text, "\"", "", Parts),
        atomic_list_concat(Parts, '""', Doubled),
        format(Out, "\"~w\"", [Doubled])
    ).

% What a spreadsheet would run.
is_formula(Field) :-
    \+ number(Field),
    sub_atom(Field, 0, 1, _, First),
    memberchk(First, [=, +, -, @, '\t', '\r']).
