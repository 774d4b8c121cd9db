% More on streams: where one is, moving in it, and copying it.
:- module(streams, [
    line_count/2, line_position/2, character_count/2, byte_count/2, stream_position_data/3, seek/4,
    current_stream/3, copy_stream_data/2, copy_stream_data/3, write_length/3, with_output_to/3
]).
:- meta_predicate with_output_to(?, 0, +).

character_count(Stream, Count) :- '$stream_place'(Stream, Count, _, _, _).
line_count(Stream, Line) :- '$stream_place'(Stream, _, Line, _, _).
line_position(Stream, Column) :- '$stream_place'(Stream, _, _, Column, _).
byte_count(Stream, Count) :- '$stream_place'(Stream, _, _, _, Count).

stream_position_data(Field, Position, Value) :-
    must_be(nonvar, Position),
    Position = '$stream_position'(Characters, Line, Column, Bytes),
    '$member'(Field-Value, [char_count-Characters, line_count-Line, line_position-Column,
                            byte_count-Bytes]).

% Lines and characters cannot be counted after a jump, so they start again.
seek(Stream, Offset, Whence, Place) :-
    must_be(integer, Offset),
    must_be(atom, Whence),
    byte_count(Stream, Current),
    origin(Whence, Stream, Current, Origin),
    Target is Origin + Offset,
    (   Target =:= Current -> true
    ;   Target < 0 -> domain_error(position, Offset)
    ;   set_stream_position(Stream, '$stream_position'(Target, 1, 0, Target))
    ),
    Place = Target.

origin(bof, _, _, 0) :- !.
origin(current, _, Current, Current) :- !.
origin(eof, Stream, _, Size) :- !,
    (   stream_property(Stream, file_name(File)) -> true
    ;   permission_error(reposition, stream, Stream)
    ),
    ( stream_property(Stream, output) -> flush_output(Stream) ; true ),
    size_file(File, Size).
origin(Other, _, _, _) :- domain_error(seek_method, Other).

current_stream(File, Mode, Stream) :-
    stream_property(Stream, mode(Mode)),
    ( stream_property(Stream, file_name(Name)) -> File = Name ; File = [] ).

copy_stream_data(In, Out) :-
    repeat,
    copied(In, Out, 16384, Count),
    Count < 16384, !.

copy_stream_data(In, Out, Length) :- must_be(nonneg, Length), copied(In, Out, Length, _).

copied(In, Out, Most, Count) :-
    (   stream_property(In, type(binary))
    ->  findall(Byte, next_byte(In, Most, Byte), Bytes),
        string_codes(Text, Bytes)
    ;   read_string(In, Most, Text)
    ),
    string_length(Text, Count),
    (   stream_property(Out, type(binary))
    ->  string_codes(Text, Codes),
        maplist(put_byte(Out), Codes)
    ;   write(Out, Text)
    ).

next_byte(In, Most, Byte) :-
    between(1, Most, _),
    get_byte(In, Byte),
    ( Byte < 0 -> !, fail ; true ).

write_length(Term, Length, Options) :-
    select_option(max_length(Most), Options, ForWriting, inf),
    with_output_to(string(Text), write_term(Term, ForWriting)),
    string_length(Text, Length),
    ( Most == inf -> true ; Length =< Most ).

with_output_to(Sink, Goal, Options) :-
    option(capture(Aliases), Options, []),
    must_be(list(oneof([user_output, user_error])), Aliases),
    with_output_to(Sink, ( current_output(Out), capturing(Aliases, Out, Goal) )).

capturing([], _, Goal) :- once(Goal).
capturing([Alias|Aliases], Out, Goal) :-
    once(stream_property(Usual, alias(Alias))),
    setup_call_cleanup(set_stream(Out, alias(Alias)), capturing(Aliases, Out, Goal),
                       set_stream(Usual, alias(Alias))).
