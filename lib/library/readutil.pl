% Reading lines, and whole streams and files.
:- module(readutil, [
    read_line_to_string/2, read_line_to_codes/2, read_line_to_codes/3, read_string/3, read_string/5,
    read_stream_to_codes/2, read_stream_to_codes/3, read_file_to_string/3, read_file_to_codes/3,
    read_file_to_terms/3, phrase_from_file/2, phrase_from_file/3, phrase_from_stream/2,
    stream_to_lazy_list/2, lazy_list_location//1, lazy_list_character_count//1, syntax_error//1,
    '$reading_file'/4
]).
:- meta_predicate phrase_from_file(//, +), phrase_from_file(//, +, +), phrase_from_stream(//, +),
    '$reading_file'(+, +, -, 0).

read_string(Stream, Length, String) :-
    '$read_until'(Stream, "", Length, _, String),
    ( var(Length) -> string_length(String, Length) ; true ).

read_string(Stream, Separators, Padding, Separator, String) :-
    string_codes(Padding, Pads),
    skip_all(Pads, Stream),
    '$read_until'(Stream, Separators, _, Separator, Text),
    split_string(Text, "", Padding, [String]).

skip_all(Pads, Stream) :-
    (   Pads \== [], peek_code(Stream, Code), memberchk(Code, Pads)
    ->  get_code(Stream, _),
        skip_all(Pads, Stream)
    ;   true
    ).

read_line_to_string(Stream, Line) :-
    read_string(Stream, "\n", "\r", Separator, Text),
    ( Separator =:= -1, Text == "" -> Line = end_of_file ; Line = Text ).

read_line_to_codes(Stream, Codes) :-
    '$read_until'(Stream, "\n", _, Separator, Text),
    (   Separator =:= -1, Text == "" -> Codes = end_of_file
    ;   string_concat(Line, "\r", Text) -> string_codes(Line, Codes)
    ;   string_codes(Text, Codes)
    ).

read_line_to_codes(Stream, Codes, Tail) :-
    '$read_until'(Stream, "\n", _, Separator, Text),
    (   Separator =:= -1
    ->  string_codes(Text, Codes),
        Tail = []
    ;   format(codes(Codes, Tail), "~w~n", [Text])
    ).

read_stream_to_codes(Stream, Codes) :- read_stream_to_codes(Stream, Codes, []).

read_stream_to_codes(Stream, Codes, Tail) :-
    read_string(Stream, _, Text),
    format(codes(Codes, Tail), "~w", [Text]).

'$reading_file'(Spec, Options, Stream, Goal) :-
    must_be(list, Options),
    file_to_read(Spec, Options, File),
    (   memberchk(type(binary), Options) -> How = [encoding(octet)]
    ;   memberchk(encoding(Encoding), Options) -> How = [encoding(Encoding)]
    ;   How = []
    ),
    ( memberchk(bom(Bom), Options) -> All = [bom(Bom)|How] ; All = How ),
    setup_call_cleanup(open(File, read, Stream, All), Goal, close(Stream)).

% A plain name is searched for only if an option asks for that. Otherwise open/4 alone sees it.
file_to_read(Spec, Options, File) :-
    (   compound(Spec)
    ->  absolute_file_name(Spec, File, [access(read)|Options])
    ;   member(Search, [extensions(_), file_type(_), relative_to(_), expand(true)]),
        \+ \+ memberchk(Search, Options)
    ->  (   absolute_file_name(Spec, Found, [access(read), file_errors(fail)|Options])
        ->  File = Found
        ;   File = Spec
        )
    ;   File = Spec
    ).

read_file_to_string(File, String, Options) :-
    '$reading_file'(File, Options, In, read_string(In, _, String)).

read_file_to_codes(File, Codes, Options) :-
    '$reading_file'(File, Options, In, read_stream_to_codes(In, Codes, Tail)),
    option(tail(Tail), Options, []).

read_file_to_terms(File, Terms, Options) :-
    must_be(list, Options),
    include(is_syntax_option, Options, Syntax),
    '$reading_file'(File, Options, In, read_terms(In, Syntax, Terms, Tail)),
    option(tail(Tail), Options, []).

% The options of read_term/3 that say how to read. The standard has none.
is_syntax_option(Option) :-
    \+ '$iso',
    nonvar(Option),
    memberchk(Option, [module(_), double_quotes(_), syntax_errors(_)]).

read_terms(Stream, Syntax, Terms, Tail) :-
    read_term(Stream, Term, Syntax),
    (   Term == end_of_file
    ->  Terms = Tail
    ;   Terms = [Term|More],
        read_terms(Stream, Syntax, More, Tail)
    ).

phrase_from_file(Grammar, File) :- phrase_from_file(Grammar, File, []).

phrase_from_file(Grammar, File, Options) :-
    read_file_to_codes(File, Codes, Options),
    b_setval('$parsed', file(File)-Codes),
    phrase(Grammar, Codes).

phrase_from_stream(Grammar, Stream) :- stream_to_lazy_list(Stream, Codes), phrase(Grammar, Codes).

% The list is not lazy: all is read at once.
stream_to_lazy_list(Stream, Codes) :-
    read_stream_to_codes(Stream, Codes),
    b_setval('$parsed', stream(Stream)-Codes).

% Passed is what comes before Rest in the text that was last given to a grammar.
passed(Rest, Source, Passed) :-
    nb_current('$parsed', Source-Codes),
    length(Codes, Whole),
    length(Rest, Left),
    Count is Whole - Left,
    Count >= 0,
    length(Passed, Count),
    append(Passed, Rest, Codes).

lazy_list_character_count(Count, Rest, Rest) :-
    (   passed(Rest, _, Passed) -> length(Passed, Count)
    ;   length(Rest, Left), Count = end_of_file-Left
    ).

lazy_list_location(Location, Rest, Rest) :-
    (   passed(Rest, Source, Passed)
    ->  foldl(advanced, Passed, 1-0, Line-Column),
        length(Passed, Count),
        Source =.. [Kind, Name],
        Location =.. [Kind, Name, Line, Column, Count]
    ;   lazy_list_character_count(Location, Rest, _)
    ).

advanced(Code, Line0-Column0, Line-Column) :-
    ( Code =:= 0'\n -> Line is Line0 + 1, Column = 0 ; Line = Line0, Column is Column0 + 1 ).

syntax_error(Cause) --> lazy_list_location(Place), { throw(error(syntax_error(Cause), Place)) }.
