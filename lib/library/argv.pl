% A script's options: the part of library(main) that many scripts do without.
%
% A script describes its options by opt_type/3, opt_help/2 and opt_meta/2. Without those, any word
% that starts with `--` is taken as an option.
:- module(argv, [argv_options/3, argv_options/4, argv_usage/1, cli_parse_debug_options/2]).
:- meta_predicate argv_options(:, -, -), argv_options(:, -, -, +), argv_usage(:).

argv_options(Qualified, Positional, Options) :-
    strip_module(Qualified, Module, Words),
    (   current_predicate(Module:opt_type/3)
    ->  argv_options(Qualified, Positional, Options, [on_error(halt(1))])
    ;   must_be(list, Words),
        untyped(Words, Found, Given),
        Positional-Options = Found-Given
    ).

untyped([], [], []).
untyped([Word|Words], Positional, Options) :-
    (   Word == (--)
    ->  Positional-Options = Words-[]
    ;   long_option(Word, Flag, Given)
    ->  untyped_option(Given, Flag, Name, Value),
        Option =.. [Name, Value],
        Options = [Option|More],
        untyped(Words, Positional, More)
    ;   Positional = [Word|More],
        untyped(Words, More, Options)
    ).

untyped_option(none, Flag, Name, Value) :-
    ( atom_concat('no-', Rest, Flag) -> Value = false ; Rest = Flag, Value = true ),
    with_underscores(Rest, Name).
untyped_option(value(Text), Flag, Name, Value) :-
    with_underscores(Flag, Name),
    (   Name == password -> atom_string(Text, Value)
    ;   atom_number(Text, Value) -> true
    ;   Value = Text
    ).

% Given is value(Text) for --flag=text, and else none.
long_option(Word, Flag, Given) :-
    atom_concat(--, Rest, Word),
    (   sub_atom(Rest, Before, 1, After, =)
    ->  sub_atom(Rest, 0, Before, _, Flag),
        sub_atom(Rest, _, After, 0, Text),
        Given = value(Text)
    ;   Flag-Given = Rest-none
    ).

with_underscores(Flag, Name) :-
    atomic_list_concat(Parts, -, Flag),
    atomic_list_concat(Parts, '_', Name).

% ---- Options that the script describes

argv_options(Qualified, Positional, Options, How) :-
    strip_module(Qualified, Module, Words),
    must_be(list, Words),
    option(options_after_arguments(GoesOn), How, true),
    catch(typed(Words, Module, GoesOn, Found, Given, []), error(opt_error(Fault), Context),
          refuse(Fault, Context, How)),
    (   has_usual_help(Module), memberchk(help(true), Given)
    ->  argv_usage(Module:debug),
        halt(0)
    ;   Positional-Options = Found-Given
    ).

refuse(Fault, Context, How) :-
    (   option(on_error(halt(Status)), How)
    ->  once(complaint(Fault, Format, Arguments)),
        print_message(error, format(Format, Arguments)),
        halt(Status)
    ;   throw(error(opt_error(Fault), Context))
    ).

complaint(unknown_option(_:Flag), "unknown option ~w (-h for help)", [Shown]) :- shown(Flag, Shown).
complaint(missing_value(Flag, Type), "the option ~w needs a value: ~w", [Shown, Wanted]) :-
    shown(Flag, Shown),
    described(Type, Wanted).
complaint(value_type(Written, Type, Text), "the option ~w needs ~w, found ~q",
          [Shown, Wanted, Text]) :-
    atomic_list_concat([Flag|_], =, Written),
    shown(Flag, Shown),
    described(Type, Wanted).
complaint(access_file(File, Access), "cannot open the file ~q for the access `~w`", [File, Access]).

shown(Flag, Shown) :-
    ( atom_length(Flag, 1) -> atom_concat(-, Flag, Shown) ; atom_concat(--, Flag, Shown) ).

described(Type, Text) :-
    (   memberchk(Type-Text, [integer-"an integer", nonneg-"an integer from 0", float-"a number",
                              natural-"an integer from 1", number-"a number"]) -> true
    ;   is_switch(Type, _) -> Text = "true or false"
    ;   Type = between(Low, High) -> format(string(Text), "a number from ~w to ~w", [Low, High])
    ;   Type = oneof(Names)
    ->  atomic_list_concat(Names, ', ', All),
        string_concat("one of ", All, Text)
    ;   format(string(Text), "a value of the type ~w", [Type])
    ).

fault(Fault) :- throw(error(opt_error(Fault), _)).

has_usual_help(Module) :- \+ declared(Module, opt_type(_, help, boolean)).

declared(Module, Fact) :-
    functor(Fact, Name, Arity),
    current_predicate(Module:Name/Arity),
    call(Module:Fact).

flag_of(Module, Flag, help, boolean) :-
    has_usual_help(Module),
    member(Flag, [h, ?, help]),
    \+ declared(Module, opt_type(Flag, _, _)).
flag_of(Module, Flag, Name, Type) :- declared(Module, opt_type(Flag, Name, Type)).

is_switch(boolean, true).
is_switch(boolean(Value), Value).

% These rules describe the list of options.
typed([], _, _, []) --> [].
typed([Word|Words], Module, GoesOn, Positional) -->
    (   { Word == (--) }
    ->  { Positional = Words }
    ;   { long_option(Word, Written, Given) }
    ->  { with_underscores(Written, Flag) },
        long(Flag, Given, Module, Words, Rest),
        typed(Rest, Module, GoesOn, Positional)
    ;   { atom_chars(Word, [-, Letter|Letters]) }
    ->  short([Letter|Letters], Module, Words, Rest),
        typed(Rest, Module, GoesOn, Positional)
    ;   { Positional = [Word|More] },
        ( { GoesOn == false } -> { More = Words } ; typed(Words, Module, GoesOn, More) )
    ).

long(Flag, Given, Module, Words, Rest) -->
    (   { flag_of(Module, Flag, Name, Type) }
    ->  (   { Given = value(Text) }
        ->  { atomic_list_concat([Flag, =, Text], Written), Rest = Words },
            valued(Written, Name, Type, [Text], _)
        ;   { is_switch(Type, Value) }
        ->  { Rest = Words },
            setting(Name, Value)
        ;   valued(Flag, Name, Type, Words, Rest)
        )
    ;   { Given == none, member(No, [no_, no]), atom_concat(No, Positive, Flag),
          flag_of(Module, Positive, Name, Type), is_switch(Type, Value) }
    ->  { Rest = Words, ( Value == true -> Opposite = false ; Opposite = true ) },
        setting(Name, Opposite)
    ;   { fault(unknown_option(Module:Flag)) }
    ).

% Switches may share a dash, and a value may be joined to its letter.
short([], _, Words, Words) --> [].
short([Letter|Letters], Module, Words, Rest) -->
    { flag_of(Module, Letter, Name, Type) -> true ; fault(unknown_option(Module:Letter)) },
    (   { is_switch(Type, Value) }
    ->  setting(Name, Value),
        short(Letters, Module, Words, Rest)
    ;   { Letters == [] }
    ->  valued(Letter, Name, Type, Words, Rest)
    ;   { atom_chars(Text, Letters) },
        valued(Letter, Name, Type, [Text|Words], Rest)
    ).

valued(Flag, Name, Type, Words, Rest) -->
    { Words = [Text|Rest] -> true ; fault(missing_value(Flag, Type)) },
    { atom_concat(Text, '', Atom) },
    { converted(Type, Atom, Value) -> true ; fault(value_type(Flag, Type, Text)) },
    setting(Name, Value).

setting(Name, Value) --> { Option =.. [Name, Value] }, [Option].

converted('|'(A, B), Text, Value) :- ( converted(A, Text, Value) ; converted(B, Text, Value) ).
converted(boolean, Text, Value) :-
    downcase_atom(Text, Lower),
    memberchk(Lower-Value, [true-true, on-true, '1'-true, false-false, off-false, '0'-false]).
converted(boolean(_), Text, Value) :- converted(boolean, Text, Value).
converted(number, Text, Value) :- atom_number(Text, Value).
converted(integer, Text, Value) :- atom_number(Text, Value), integer(Value).
converted(nonneg, Text, Value) :- converted(integer, Text, Value), Value >= 0.
converted(natural, Text, Value) :- converted(integer, Text, Value), Value >= 1.
converted(float, Text, Value) :- atom_number(Text, Number), Value is float(Number).
converted(between(Low, High), Text, Value) :-
    ( ( float(Low) ; float(High) ) -> Type = float ; Type = integer ),
    converted(Type, Text, Value),
    Value >= Low,
    Value =< High.
converted(atom, Text, Text).
converted(oneof(Names), Text, Text) :- memberchk(Text, Names).
converted(string, Text, Value) :- atom_string(Text, Value).
converted(file, File, File).
converted(file(Access), File, File) :-
    ( ( File == (-) ; access_file(File, Access) ) -> true ; fault(access_file(File, Access)) ).
converted(term, Text, Value) :- converted(term([]), Text, Value).
converted(term(Options), Text, Value) :-
    catch(term_string(Term, Text, Options), error(syntax_error(_), _), fail),
    ( option(variable_names(Names), Options) -> Value = Term-Names ; Value = Term ).

cli_parse_debug_options(Given, Others) :- exclude(turns_on_debugging, Given, Others).

turns_on_debugging(debug(Text)) :- term_to_atom(Topic, Text), debug(Topic).

% ---- The help text

argv_usage(Qualified) :-
    strip_module(Qualified, Module, Level),
    must_be(atom, Level),
    with_output_to(string(Text), usage(Module)),
    ( Level == silent -> true ; write(user_error, Text) ).

usage(Module) :-
    forall(help_text(Module, help(header), Header), writeln(Header)),
    ( help_text(Module, help(usage), Synopsis) -> true ; Synopsis = " [options]" ),
    (   current_prolog_flag(associated_file, Path)
    ->  file_base_name(Path, Script),
        format("Usage: mgu ~w~w~n", [Script, Synopsis])
    ;   format("Usage: mgu~w~n", [Synopsis])
    ),
    format("~nOptions:~n"),
    findall(Name, flag_of(Module, _, Name, _), All),
    list_to_set(All, Names),
    maplist(spellings(Module), Names, Lefts),
    aggregate_all(max(Length + 2), ( member(Left, [''|Lefts]), atom_length(Left, Length) ), Widest),
    Column is min(Widest, 32),
    maplist(write_option(Module, Column), Names, Lefts),
    forall(help_text(Module, help(footer), Footer), writeln(Footer)).

% A text may also be a list as for print_message_lines/3, in which \Rule calls a grammar rule.
help_text(Module, Topic, Text) :-
    (   declared(Module, opt_help(Topic, Given))
    ->  (   is_list(Given)
        ->  foldl(help_part(Module), Given, Parts, [flush]),
            with_output_to(string(Text), print_message_lines(current_output, '', Parts))
        ;   Text = Given
        )
    ;   Topic == help,
        Text = "Show this help message and exit"
    ).

help_part(Module, Part) --> ( { Part = \Rule } -> call_dcg(Module:Rule) ; [Part] ).

spellings(Module, Name, Text) :-
    findall(Length-Spelling,
            (   flag_of(Module, Flag, Name, Type),
                ( atom_length(Flag, 1) -> Length = short ; Length = word ),
                spelling(Module, Flag, Name, Type, Spelling)
            ),
            Pairs),
    keysort(Pairs, ShortFirst),
    pairs_values(ShortFirst, Spellings),
    atomic_list_concat(Spellings, ', ', Text).

spelling(Module, Flag, Name, Type, Spelling) :-
    shown(Flag, Shown),
    (   is_switch(Type, _)
    ->  Spelling = Shown
    ;   (   declared(Module, opt_meta(Name, Placeholder)) -> true
        ;   Type = '|'(_, _) -> Placeholder = 'VALUE'
        ;   functor(Type, Kind, _), upcase_atom(Kind, Placeholder)
        ),
        ( atom_length(Flag, 1) -> Link = ' ' ; Link = (=) ),
        atomic_list_concat([Shown, Link, Placeholder], Spelling)
    ).

write_option(Module, Column, Name, Left) :-
    write(Left),
    atom_length(Left, Used),
    ( help_text(Module, Name, Help) -> split_string(Help, " \n", "", Words) ; Words = [] ),
    ( Used < Column -> Start = Used ; Start = full ),
    foldl(write_word(Column), Words, Start, _),
    nl.

% Writes a word of the right column. Used is how much of the line is taken.
write_word(Column, Word, Used0, Used) :-
    string_length(Word, Length),
    (   Used0 \== full, Used0 < Column -> Gap is Column - Used0, Start = Column
    ;   Used0 \== full, Used0 + Length < 79 -> Gap = 1, Start is Used0 + 1
    ;   nl, Gap = Column, Start = Column
    ),
    tab(Gap),
    write(Word),
    Used is Start + Length.
