% Input and output as older programs do it.
:- module(edinburgh, [
    see/1, seen/0, seeing/1, tell/1, append/1, told/0, telling/1, get0/1, get0/2, get/1, get/2,
    put/1, put/2, skip/1, skip/2, tab/1, tab/2, display/1, display/2, print/1, print/2, flush/0,
    ttyflush/0, get_single_char/1, prompt/2, prompt1/1, writef/1, writef/2, swritef/2, swritef/3,
    write_ln/1, ansi_format/3, ansi_get_color/2, ansi_hyperlink/2, ansi_hyperlink/3, tty_clear/0,
    readln/1
]).

% A file that see/1 or tell/1 opened, and the stream that was current before it.
:- dynamic opened/3.

see(Source) :- current_input(Old), stream_for(Source, read, user_input, Old, New), set_input(New).
tell(Sink) :- output_to(Sink, write).
append(Sink) :- output_to(Sink, append).

output_to(Sink, Mode) :-
    current_output(Old),
    stream_for(Sink, Mode, user_output, Old, New),
    set_output(New).

stream_for(Name, Mode, Terminal, Old, Stream) :-
    must_be(nonvar, Name),
    (   Name == user -> Stream = Terminal
    ;   is_stream(Name) -> Stream = Name
    ;   opened(Stream, Name-Terminal, _), is_stream(Stream) -> true
    ;   open(Name, Mode, Stream), asserta(opened(Stream, Name-Terminal, Old))
    ).

seen :- current_input(Stream), closed(Stream, user_input, Old), set_input(Old).
told :- current_output(Stream), closed(Stream, user_output, Old), set_output(Old).

closed(Stream, Terminal, Old) :-
    close(Stream),
    ( retract(opened(Stream, _, Old)), is_stream(Old) -> true ; Old = Terminal ).

seeing(Name) :- current_input(Stream), name_of(Stream, user_input, Name).
telling(Name) :- current_output(Stream), name_of(Stream, user_output, Name).

name_of(Stream, Terminal, Name) :-
    ( stream_property(Stream, alias(Terminal)) -> Name = user ; Name = Stream ).

get0(Code) :- get_code(Code).
get0(Stream, Code) :- get_code(Stream, Code).

get(Code) :- current_input(Stream), get(Stream, Code).
get(Stream, Code) :-
    get_code(Stream, Next),
    ( between(0, 32, Next) -> get(Stream, Code) ; Code = Next ).

code_of(Character, Code) :- ( atom(Character) -> char_code(Character, Code) ; Code is Character ).

put(Character) :- current_output(Stream), put(Stream, Character).
put(Stream, Character) :- code_of(Character, Code), put_code(Stream, Code).

skip(Character) :- current_input(Stream), skip(Stream, Character).
skip(Stream, Character) :- code_of(Character, Code), '$read_until'(Stream, [Code], _, _, _).

tab(Count) :- current_output(Stream), tab(Stream, Count).
tab(Stream, Count) :- Spaces is max(Count, 0), format(Stream, "~*c", [Spaces, 0'\s]).

display(Term) :- current_output(Stream), display(Stream, Term).
display(Stream, Term) :- write_term(Stream, Term, [quoted(true), ignore_ops(true)]).

print(Term) :- '$print'(Term).
print(Stream, Term) :- with_output_to(string(Text), print(Term)), write(Stream, Text).

write_ln(Term) :- writeln(Term).

% Colours are left out, as they are wherever the output is not a terminal.
ansi_format(_, Format, Arguments) :- format(Format, Arguments).
ansi_get_color(Which, _) :- must_be(nonvar, Which), fail.
ansi_hyperlink(Stream, Location) :- write(Stream, Location).
ansi_hyperlink(Stream, _, Label) :- write(Stream, Label).

tty_clear :- ( current_predicate(user:'$read_key'/1) -> write(user_output, '\e[H\e[2J') ; true ).

readln(Words) :-
    current_input(Stream),
    read_line_to_codes(Stream, Line),
    ( Line == end_of_file -> Words = [] ; words(Found, Line, []), Words = Found ).

words(Words) -->
    blanks,
    (   word(Codes)
    ->  { name(Word, Codes), Words = [Word|More] },
        words(More)
    ;   { Words = [] }
    ).

word(Codes) -->
    (   digits([D|Ds]), ".", digits([F|Fs]) -> { append([D|Ds], [0'., F|Fs], Codes) }
    ;   csyms([C|Cs]) -> { Codes = [C|Cs] }
    ;   [C], { Codes = [C] }
    ).

flush :- flush_output.
ttyflush :- flush_output(user_output).

% The top level defines '$read_key'/1 when there is a terminal.
get_single_char(Code) :-
    (   current_predicate(user:'$read_key'/1)
    ->  user:'$read_key'(Code)
    ;   read_string(user_input, "\n", " \t\r", End, Line),
        ( string_code(1, Line, First) -> Code = First ; Code = End )
    ).

% A prompt is only ever shown on a terminal, where what was last written serves as one.
prompt(Old, New) :-
    ( nb_current('$prompt', Current) -> Old = Current ; Old = '|: ' ),
    nb_setval('$prompt', New).

prompt1(Text) :- ( current_predicate(user:'$read_key'/1) -> write(user_output, Text) ; true ).

writef(Format) :- writef(Format, []).
writef(Format, Arguments) :- string_codes(Format, Codes), write_formatted(Codes, Arguments).

swritef(String, Format) :- swritef(String, Format, []).
swritef(String, Format, Arguments) :- with_output_to(string(String), writef(Format, Arguments)).

write_formatted([], _).
write_formatted([Code|Codes], Arguments) :-
    (   Code =:= 0'%, directive(Codes, Rest, Arguments, Others, Goal)
    ->  call(Goal),
        write_formatted(Rest, Others)
    ;   Code =:= 0'\\, escape(Codes, Rest, Meant)
    ->  put_code(Meant),
        write_formatted(Rest, Arguments)
    ;   put_code(Code),
        write_formatted(Codes, Arguments)
    ).

directive([0'w|Cs], Cs, [X|Xs], Xs, write(X)).
directive([0'd|Cs], Cs, [X|Xs], Xs, display(X)).
directive([0'p|Cs], Cs, [X|Xs], Xs, print(X)).
directive([0'q|Cs], Cs, [X|Xs], Xs, writeq(X)).
directive([0't|Cs], Cs, [X|Xs], Xs, print(X)).
directive([0's|Cs], Cs, [X|Xs], Xs, format("~s", [X])).
directive([0'n|Cs], Cs, [X|Xs], Xs, put(X)).
directive([0'r|Cs], Cs, [X, Times|Xs], Xs, forall(between(1, Times, _), write(X))).
directive([0'f|Cs], Cs, Xs, Xs, flush_output).
directive(Codes, Cs, [X|Xs], Xs, ( tab(Before), write(Text), tab(After) )) :-
    digits([D|Ds], Codes, [Letter|Cs]),
    number_codes(Width, [D|Ds]),
    format(string(Text), "~w", [X]),
    string_length(Text, Length),
    Room is Width - Length,
    to_lower(Letter, Side),
    padding(Side, Room, Before, After).

% A text that fills its field is still kept apart from its neighbour.
padding(0'l, Room, 0, max(Room, 1)).
padding(0'r, Room, max(Room, 1), 0).
padding(0'c, Room, Room - Room // 2, Room // 2).

escape([Letter|Cs], Cs, Code) :-
    memberchk([Letter, Code], [`n\n`, `l\n`, `r\r`, `t\t`, `\\\\`, `%%`]).
escape(Codes, Cs, Code) :-
    digits([D|Ds], Codes, Cs),
    number_codes(Code, [D|Ds]).
