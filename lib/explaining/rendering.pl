% Writing terms for people, for JSON and for Graphviz, so that users' text stays text.
:- module(rendering, [
    '$term_text'/4, '$abridged'/4, '$short'/2, '$complete_names'/3, '$write_json'/1,
    '$write_quoted'/2, '$printable'/2, '$ball_text'/2, '$start_graph'/1
]).

'$term_text'(Term, Priority, Names, Text) :-
    with_output_to(string(Text),
                   write_term(Term, [quoted(true), priority(Priority), variable_names(Names)])).

% A copy with about Size symbols at most, and `...` for the rest. Left is the room that remains,
% and is negative if anything was cut.
'$abridged'(Term, Size, Short, Left) :- abridged(Size, Term, Short, Size, Left).

% A term that fits in a line or two. A long argument does not crowd out the later ones.
'$short'(Term, Short) :-
    (   abridged(20, Term, Whole, 60, Left), Left >= 0
    ->  Short = Whole
    ;   compound(Term), functor(Term, Name, Arity), Arity =< 10, atom_size(Name, Cost), Cost < 10
    ->  Term =.. [_|Arguments],
        Share is 60 // Arity,
        maplist(within(Share), Arguments, Shorts),
        Short =.. [Name|Shorts]
    ;   within(60, Term, Short)
    ).

within(Size, Term, Short) :- abridged(10, Term, Short, Size, _).

% The cells of a list count as one level.
abridged(Levels, Term, Short, Size0, Size) :-
    (   var(Term)
    ->  Short = Term,
        Size is Size0 - 1
    ;   atomic(Term),
        atom_size(Term, Cost),
        Cost =< max(Size0, 4)
    ->  Short = Term,
        Size is Size0 - Cost
    ;   compound(Term),
        Levels > 0,
        functor(Term, Name, Arity),
        atom_size(Name, Cost),
        Cost =< Size0,
        Arity =< max(Size0, 10)
    ->  Term =.. [_|Arguments],
        Size1 is Size0 - Cost,
        ( Term = [_|_] -> Lower = Levels ; Lower is Levels - 1 ),
        foldl(abridged(Lower), Arguments, Shorts, Size1, Size),
        Short =.. [Name|Shorts]
    ;   Short = '...',
        Size is min(Size0, 0) - 1
    ).

atom_size(Constant, Size) :- string_length(Constant, Length), Size is 1 + Length // 10.

% The message for an error, and any other ball as it is.
'$ball_text'(Ball, Text) :-
    (   subsumes_term(error(_, _), Ball)
    ->  '$abridged'(Ball, 100, Short, _),
        '$exception_text'(Short, Message)
    ;   '$short'(Ball, Short),
        '$complete_names'(Short, [], Names),
        '$term_text'(Short, 1200, Names, Message)
    ),
    '$printable'(Message, Text).

% Adds _A, _B and so on for the variables of a term that have no name.
'$complete_names'(Term, Given, Names) :-
    include(names_variable, Given, Known),
    maplist(arg(2), Known, Named),
    term_variables(Named, Old),
    term_variables(Old-Term, All),
    append(Old, Fresh, All),
    foldl(fresh_name(Given), Fresh, Added, 0, _),
    append(Known, Added, Names).

names_variable(_ = Value) :- var(Value).

fresh_name(Taken, Variable, Name = Variable, From, Next) :-
    between(From, inf, Number),
    format(atom(Name), "_~w", ['$VAR'(Number)]),
    \+ memberchk(Name = _, Taken), !,
    Next is Number + 1.

% json(Pairs) is an object, a list an array, true and false themselves, and other text a string.
'$write_json'(Value) :-
    (   Value = json(Pairs) -> write('{'), separated(Pairs, write_member), write('}')
    ;   is_list(Value) -> write('['), separated(Value, '$write_json'), write(']')
    ;   ( integer(Value) ; Value == true ; Value == false ) -> write(Value)
    ;   '$write_quoted'(json, Value)
    ).

write_member(Name-Value) :- '$write_quoted'(json, Name), write(:), '$write_json'(Value).

separated([], _).
separated([Item|Items], Write) :-
    call(Write, Item),
    ( Items == [] -> true ; write(','), separated(Items, Write) ).

'$write_quoted'(Language, Text) :-
    string_codes(Text, Codes),
    write('"'),
    ( is_plain(Codes) -> format("~s", [Codes]) ; maplist(write_code(Language), Codes) ),
    write('"').

% Nearly all text is, and then it is written at once.
is_plain([]).
is_plain([Code|Codes]) :-
    Code >= 32, Code < 127, Code =\= 0'", Code =\= 0'&, Code =\= 0'\\,
    is_plain(Codes).

write_code(Language, Code) :-
    (   ( Code =:= 0'" ; Code =:= 0'\\ ) -> put_char(\), put_code(Code)
    ;   Code =:= 0'\n -> write('\\n')
    ;   Code =:= 0'&, Language == dot -> write('&amp;')
    ;   \+ is_control(Code) -> put_code(Code)
    ;   Language == json -> format("\\u~|~`0t~16r~4+", [Code])
    ;   write(?)
    ).

is_control(Code) :- ( Code < 32 -> true ; Code >= 127, Code < 160 ).

'$printable'(Text, Safe) :-
    string_codes(Text, Codes),
    maplist(printable_code, Codes, Kept),
    string_codes(Safe, Kept).

printable_code(Code, Kept) :- ( is_control(Code) -> Kept = 0xfffd ; Kept = Code ).

'$start_graph'(Name) :-
    format("digraph ~w {~n", [Name]),
    format("  graph [fontname=Helvetica];~n"),
    format("  node [fontname=Helvetica, fontsize=11, shape=box, style=rounded];~n"),
    format("  edge [fontname=Helvetica, fontsize=9];~n").
