% JSON as terms: an object is json([Key=Value, ...]), an array is a list, and the constants are
% @(true), @(false) and @(null). interp/parts/library/json.cpp has the reader.
%
% The layout is SWI-Prolog's. An array or object that fits the width is written on one line, and any
% other has a line for each member.
:- module(json, [
    json_read/2, json_read/3, json_write/2, json_write/3, atom_json_term/3, is_json_term/1,
    is_json_term/2
]).

forms(Options, forms(Null, True, False, Text, AtEnd)) :-
    must_be(list, Options),
    option(null(Null), Options, @(null)),
    option(true(True), Options, @(true)),
    option(false(False), Options, @(false)),
    ( option(value_string_as(Text), Options) -> true ; option(string(Text), Options, atom) ),
    must_be(oneof([atom, string]), Text),
    option(end_of_file(AtEnd), Options, error).

json_read(In, Term) :- json_read(In, Term, []).
json_read(In, Term, Options) :- forms(Options, Forms), '$json_read'(In, Forms, Term).

atom_json_term(Text, Term, Options) :-
    (   nonvar(Text)
    ->  ( Text == [] -> Source = "[]" ; Source = Text ),
        setup_call_cleanup(open_string(Source, In), json_read(In, Term, Options), close(In))
    ;   option(as(Type), Options, atom),
        must_be(oneof([atom, string, codes, chars]), Type),
        Sink =.. [Type, Text],
        with_output_to(Sink, ( current_output(Out), json_write(Out, Term, Options) ))
    ).

is_json_term(Term) :- is_json_term(Term, []).

is_json_term(Term, Options) :-
    forms(Options, Forms),
    acyclic_term(Term),
    is_value(Forms, Term).

is_value(Forms, Term) :-
    nonvar(Term),
    (   constant(Forms, Term, _) -> true
    ;   Term = json(Pairs) -> is_list(Pairs), maplist(is_pair(Forms), Pairs)
    ;   is_list(Term) -> maplist(is_value(Forms), Term)
    ;   is_scalar(Term)
    ).

is_pair(Forms, Pair) :- pair(Pair, Key, Value), is_scalar(Key), is_value(Forms, Value).

is_scalar(Term) :-
    (   float(Term) -> abs(Term) =< 1.7976931348623157e308
    ;   ( atom(Term) ; string(Term) ; integer(Term) ) -> true
    ).

constant(forms(Null, True, False, _, _), Term, Word) :-
    ( Term == Null -> Word = null ; Term == True -> Word = true ; Term == False, Word = false ).

pair(Pair, Key, Value) :-
    compound(Pair),
    ( ( Pair = (Key = Value) ; Pair = Key-Value ) -> true ; Pair =.. [Key, Value] ).

% ---- Writing

json_write(Out, Term) :- json_write(Out, Term, []).

json_write(Out, Term, Options) :-
    forms(Options, Forms),
    must_be(acyclic, Term),
    option(width(Width), Options, 72),
    option(step(Step), Options, 2),
    option(tab(Tab), Options, 8),
    maplist(must_be(nonneg), [Width, Step, Tab]),
    ( current_predicate(json:json_write_hook/4) -> HasHook = true ; HasHook = false ),
    write_value(Term, 0, style(Out, Forms, layout(Width, Step, Tab), HasHook, Options)).

write_value(Term, Indent, Style) :-
    Style = style(Out, Forms, _, HasHook, Options),
    (   var(Term) -> instantiation_error(Term)
    ;   HasHook == true, call(json:json_write_hook, Term, Out, Indent, Options) -> true
    ;   constant(Forms, Term, Word) -> write(Out, Word)
    ;   is_list(Term) -> write_members(array, Term, Indent, Style)
    ;   is_scalar(Term) -> ( number(Term) -> write(Out, Term) ; '$json_write_string'(Out, Term) )
    ;   Term = json(Pairs), is_list(Pairs) -> write_members(object, Pairs, Indent, Style)
    ;   ( Term = #(Any) ; option(serialize_unknown(true), Options), Any = Term )
    ->  ( ( atom(Any) ; string(Any) ) -> Text = Any ; term_string(Any, Text) ),
        '$json_write_string'(Out, Text)
    ;   type_error(json_term, Term)
    ).

% The closing bracket has a second form, for the end of a single line.
brackets(array, '[', ']', ' ]').
brackets(object, '{', '}', '}').

write_members(Kind, Members, Indent, Style) :-
    Style = style(Out, Forms, layout(Width, Step, _), _, _),
    brackets(Kind, Opening, Closing, ClosingOnLine),
    '$stream_place'(Out, _, _, Column, _),
    ( Column > Indent -> put_char(Out, ' ') ; true ),
    put_char(Out, Opening),
    (   Members == []
    ->  put_char(Out, Closing)
    ;   ( Width =:= 0 ; Room is Width - Indent, members_fit(Kind, Members, Forms, Room, _) )
    ->  write_each(Members, Kind, same_line, Indent, Style),
        write(Out, ClosingOnLine)
    ;   Inner is Indent + Step,
        new_line(Inner, Style),
        write_each(Members, Kind, new_line, Inner, Style),
        new_line(Indent, Style),
        put_char(Out, Closing)
    ).

write_each([Member|Members], Kind, Gap, Indent, Style) :-
    arg(1, Style, Out),
    (   Kind == array
    ->  Value = Member
    ;   must_be(nonvar, Member),
        ( pair(Member, Key, Value) -> true ; type_error(pair, Member) ),
        ( number(Key) -> number_string(Key, Name) ; Name = Key ),
        '$json_write_string'(Out, Name),
        put_char(Out, :)
    ),
    write_value(Value, Indent, Style),
    (   Members == []
    ->  true
    ;   ( Gap == same_line -> write(Out, ', ') ; put_char(Out, ','), new_line(Indent, Style) ),
        write_each(Members, Kind, Gap, Indent, Style)
    ).

new_line(Indent, style(Out, _, layout(_, _, Tab), _, _)) :-
    ( Tab > 1 -> divmod(Indent, Tab, Tabs, Spaces) ; Tabs = 0, Spaces = Indent ),
    format(Out, "~n~*c~*c", [Tabs, 0'\t, Spaces, 0'\s]).

% These fail as soon as the room is used up, so they look at little of a large term.
members_fit(Kind, Members, Forms, Room0, Room) :-
    foldl(member_fits(Kind, Forms), Members, Room0, Room).

member_fits(array, Forms, Value, Room0, Room) :-
    take(2, Room0, Room1),
    fits(Value, Forms, Room1, Room).
member_fits(object, Forms, Pair, Room0, Room) :-
    pair(Pair, Key, Value),
    atomic(Key),
    atom_length(Key, Length),
    take(Length + 6, Room0, Room1),
    fits(Value, Forms, Room1, Room).

fits(Term, Forms, Room0, Room) :-
    nonvar(Term),
    (   constant(Forms, Term, Word) -> atom_length(Word, Length), take(Length, Room0, Room)
    ;   ( Term == [] ; Term == json([]) ) -> take(2, Room0, Room)
    ;   number(Term) -> string_length(Term, Length), take(Length, Room0, Room)
    ;   atomic(Term) -> string_length(Term, Length), take(Length + 2, Room0, Room)
    ;   Term = json(Pairs) -> is_list(Pairs), members_fit(object, Pairs, Forms, Room0, Room)
    ;   is_list(Term) -> members_fit(array, Term, Forms, Room0, Room)
    ;   write_length(Term, Length, [quoted(true), max_depth(20)]), take(Length, Room0, Room)
    ).

take(Size, Room0, Room) :- Room is Room0 - Size, Room >= 0.
