% Files and folders: asking about them, finding them by pattern, copying and deleting them.
% interp/parts/library/system.cpp has the calls of the system, and checks the sandbox.
:- module(filesex, [
    size_file/2, time_file/2, access_file/2, same_file/2, read_link/3, directory_files/2,
    directory_member/3, expand_file_name/2, wildcard_match/2, wildcard_match/3, tmp_file/2,
    tmp_file_stream/3, make_directory_path/1, copy_file/2, copy_directory/2,
    delete_directory_contents/1, delete_directory_and_contents/1, chmod/2, set_time_file/3
]).

size_file(File, Bytes) :- '$file_status'(File, status(Bytes, _, _, _, _, _)).
time_file(File, Stamp) :- '$file_status'(File, status(_, _, _, Stamp, _, _)).
identity(File, Identity) :- '$file_status'(File, status(_, _, Identity, _, _, _)).

exists(Path) :- '$has_access'(Path, 0).
is_link(Path) :- '$link_text'(Path, _).

access_file(File, Mode) :-
    must_be(atom, Mode),
    (   Mode == none
    ->  true
    ;   memberchk(Mode-Rights, [exist-0, execute-1, search-1, read-4])
    ->  '$has_access'(File, Rights)
    ;   memberchk(Mode, [write, append])
    ->  ( exists(File) -> Path = File ; file_directory_name(File, Path), exists_directory(Path) ),
        '$has_access'(Path, 2)
    ;   domain_error(io_mode, Mode)
    ).

same_file(A, B) :-
    (   exists(A), exists(B) -> identity(A, Identity), identity(B, Identity)
    ;   absolute_file_name(A, Path), absolute_file_name(B, Path)
    ).

read_link(Link, Text, Target) :-
    '$link_text'(Link, Text),
    link_end(Link, 40, Target).

% It fails on a cycle of links.
link_end(Path, Allowed, End) :-
    (   '$link_text'(Path, Text)
    ->  succ(Fewer, Allowed),
        file_directory_name(Path, Folder),
        directory_file_path(Folder, Text, Next),
        link_end(Next, Fewer, End)
    ;   End = Path
    ).

% ---- Looking in folders

directory_files(Folder, ['.', '..'|Names]) :- names_in(Folder, Names).

names_in(Folder, Names) :- '$list_folder'(Folder, Found), sort(Found, Names).

entry(Folder, Name, Path) :-
    names_in(Folder, Names),
    member(Name, Names),
    directory_file_path(Folder, Name, Path).

directory_member(Folder, Path, Options) :-
    must_be(list, Options),
    member_below(Folder, [], Options, Path).

% Above has the folders on the way down, which a link must not lead back into.
member_below(Folder, Above, Options, Path) :-
    catch(( identity(Folder, Own), names_in(Folder, Names) ), error(Formal, Context),
          unreadable(error(Formal, Context), Options)),
    \+ memberchk(Own, Above),
    member(Name, Names),
    \+ ( option(hidden(false), Options), is_hidden(Name) ),
    directory_file_path(Folder, Name, Entry),
    (   forall(member(Option, Options), allows(Option, Name, Entry)),
        Path = Entry
    ;   option(recursive(true), Options),
        exists_directory(Entry),
        \+ ( option(follow_links(false), Options), is_link(Entry) ),
        \+ ( option(exclude_directory(Pattern), Options), wildcard_match(Pattern, Name) ),
        member_below(Entry, [Own|Above], Options, Path)
    ).

% A refusal by the sandbox, or a lack of memory, is never passed over.
unreadable(Error, Options) :-
    option(file_errors(Action), Options, warning),
    (   Action \== error,
        ( Error = error(existence_error(_, _), _) ; Error = error(permission_error(_, file, _), _) )
    ->  Action == warning,
        print_message(warning, Error),
        fail
    ;   throw(Error)
    ).

is_hidden(Name) :- sub_atom(Name, 0, 1, _, '.').

allows(extensions(Extensions), Name, _) :- !,
    file_name_extension(_, Own, Name),
    atom_concat('.', Own, Dotted),
    ( memberchk(Own, Extensions) -> true ; memberchk(Dotted, Extensions) ).
allows(file_type(directory), _, Path) :- !, exists_directory(Path).
allows(file_type(Type), Name, Path) :- memberchk(Type, [prolog, source]), !,
    allows(extensions([pl, prolog]), Name, Path).
allows(access(Mode), _, Path) :- !, access_file(Path, Mode).
allows(matches(Pattern), Name, _) :- !, wildcard_match(Pattern, Name).
allows(exclude(Pattern), Name, _) :- !, \+ wildcard_match(Pattern, Name).
allows(_, _, _).

% ---- Patterns

% A name with no wildcard stands for itself, whether or not there is such a file.
expand_file_name(Spec, Paths) :-
    string_codes(Spec, Written),
    phrase(home_and_variables(Codes), Written),
    atom_codes(Pattern, Codes),
    (   has_wildcard(Pattern)
    ->  atomic_list_concat(Parts, /, Pattern),
        findall(Path, matching_path(Parts, '', Path), Found),
        sort(Found, Paths)
    ;   Paths = [Pattern]
    ).

home_and_variables(Codes) -->
    ( "~", ( eos ; \+ \+ "/" ) -> { value_codes('HOME', Codes, Rest) } ; { Codes = Rest } ),
    variables(Rest).

variables(Codes) -->
    (   "$", ( "{", csyms([C|Cs]), "}" ; csyms([C|Cs]) )
    ->  { atom_codes(Name, [C|Cs]), value_codes(Name, Codes, Rest) },
        variables(Rest)
    ;   [Code]
    ->  { Codes = [Code|Rest] },
        variables(Rest)
    ;   { Codes = [] }
    ).

value_codes(Name, Codes, Tail) :-
    ( getenv(Name, Value) -> true ; existence_error(variable, Name) ),
    format(codes(Codes, Tail), "~w", [Value]).

has_wildcard(Text) :- split_string(Text, "*?[{", "", [_, _|_]).

% Prefix is empty or ends in a slash.
matching_path([Part|Parts], Prefix, Path) :-
    (   has_wildcard(Part)
    ->  atom_concat(Prefix, '.', Folder),
        exists_directory(Folder),
        access_file(Folder, read),
        entry(Folder, Name, _),
        ( is_hidden(Name) -> is_hidden(Part) ; true ),
        wildcard_match(Part, Name)
    ;   Name = Part
    ),
    atom_concat(Prefix, Name, Start),
    (   Parts == [] -> ( exists(Start) -> true ; is_link(Start) ), Path = Start
    ;   atom_concat(Start, /, Longer), matching_path(Parts, Longer, Path)
    ).

wildcard_match(Pattern, Text, Options) :-
    (   option(case_sensitive(false), Options)
    ->  maplist(string_lower, [Pattern, Text], [LowerPattern, LowerText]),
        wildcard_match(LowerPattern, LowerText)
    ;   wildcard_match(Pattern, Text)
    ).

wildcard_match(Pattern, Text) :-
    string_codes(Pattern, Written),
    ( phrase(pattern(top, Items), Written) -> true ; domain_error(pattern, Pattern) ),
    string_codes(Text, Codes),
    length(Codes, Length),
    foldl(after_item, Items, [Length-Codes], Ends),
    memberchk(0-_, Ends).

% Place is `braces` inside {a,b}, where a comma ends a pattern.
pattern(Place, Items) -->
    ( item(Place, Item) -> { Items = [Item|More] }, pattern(Place, More) ; { Items = [] } ).

item(_, any) --> "*".
item(_, set([0-0x10ffff])) --> "?".
item(_, set([Range|Ranges])) --> "[", sequence(range, [Range|Ranges]), "]".
item(_, either([First|Others])) --> "{", pattern(braces, First), alternatives(Others).
item(_, set([Code-Code])) --> "\\", [Code].
item(Place, set([Code-Code])) -->
    [Code],
    { \+ memberchk(Code, `[{`), ( Place == top -> true ; \+ memberchk(Code, `,}`) ) }.

range(Low-High) -->
    [Low],
    { Low =\= 0'] },
    ( "-", [High], { High =\= 0'] } -> [] ; { High = Low } ).

alternatives([]) --> "}".
alternatives([Items|Others]) --> ",", pattern(braces, Items), alternatives(Others).

% All the ways to match go on together, as a set of Length-Rest with the shortest first. So a
% pattern with many stars does not take exponential time.
after_item(any, Rests0, Rests) :-
    ( last(Rests0, Longest) -> suffixes(Longest, [], Rests) ; Rests = [] ).
after_item(set(Ranges), Rests0, Rests) :- convlist(after_one_of(Ranges), Rests0, Rests).
after_item(either(Patterns), Rests0, Rests) :-
    maplist(after_pattern(Rests0), Patterns, Sets),
    append(Sets, All),
    sort(1, @<, All, Rests).

after_pattern(Rests0, Items, Rests) :- foldl(after_item, Items, Rests0, Rests).

after_one_of(Ranges, Length-[Code|Codes], Shorter-Codes) :-
    member(Low-High, Ranges),
    between(Low, High, Code),
    Shorter is Length - 1.

suffixes(Length-Codes, Longer, Rests) :-
    (   Codes = [_|Tail]
    ->  Shorter is Length - 1,
        suffixes(Shorter-Tail, [Length-Codes|Longer], Rests)
    ;   Rests = [0-[]|Longer]
    ).

% ---- Making, copying and deleting

tmp_file(Base, File) :- atom_concat('_', Base, Suffix), '$temporary_file'(Suffix, false, File).

% The older form has an encoding first.
tmp_file_stream(Encoding, File, Stream) :- atom(Encoding), !,
    tmp_file_stream(File, Stream, [encoding(Encoding)]).
tmp_file_stream(File, Stream, Options) :-
    option(encoding(Encoding), Options, utf8),
    ( Encoding == binary -> How = type(binary) ; How = encoding(Encoding) ),
    ( option(extension(Extension), Options) -> atom_concat('.', Extension, Suffix) ; Suffix = '' ),
    '$temporary_file'(Suffix, true, File),
    open(File, write, Stream, [How]).

make_directory_path(Folder) :-
    (   exists_directory(Folder)
    ->  true
    ;   file_directory_name(Folder, Parent),
        ( Parent == Folder -> true ; make_directory_path(Parent) ),
        ( exists_directory(Folder) -> true ; make_directory(Folder) )
    ).

% Opening the copy would empty the original if the two were one file.
copy_file(From, To) :-
    (   exists_directory(To) -> file_base_name(From, Name), directory_file_path(To, Name, Copy)
    ;   Copy = To
    ),
    ( exists(From), same_file(From, Copy) -> permission_error(overwrite, file, Copy) ; true ),
    setup_call_cleanup(open(From, read, In, [encoding(octet)]),
                       setup_call_cleanup(open(Copy, write, Out, [encoding(octet)]),
                                          copy_stream_data(In, Out),
                                          close(Out)),
                       close(In)).

copy_directory(From, To) :- copy_tree(From, To, []).

% Busy has the folders that are being read or filled. A link may lead back to one, and the copy may
% be inside the original.
copy_tree(From, To, Busy) :-
    identity(From, Original),
    (   memberchk(Original, Busy)
    ->  true
    ;   ( exists_directory(To) -> true ; make_directory(To) ),
        identity(To, Copy),
        forall(( entry(From, Name, Source), directory_file_path(To, Name, Target) ),
               (   exists_directory(Source) -> copy_tree(Source, Target, [Original, Copy|Busy])
               ;   copy_file(Source, Target)
               ))
    ).

delete_directory_contents(Folder) :- forall(entry(Folder, _, Path), delete_entry(Path)).

% A final slash would hide that the folder is a link.
delete_directory_and_contents(Folder) :-
    (   sub_atom(Folder, Before, 1, 0, /), Before > 0
    ->  sub_atom(Folder, 0, Before, 1, Shorter),
        delete_directory_and_contents(Shorter)
    ;   is_link(Folder)
    ->  delete_file(Folder)
    ;   delete_directory_contents(Folder),
        delete_directory(Folder)
    ).

delete_entry(Path) :-
    ( exists_directory(Path) -> delete_directory_and_contents(Path) ; delete_file(Path) ).

chmod(File, Spec) :-
    must_be(ground, Spec),
    '$file_status'(File, status(_, Old, _, _, _, _)),
    (   Spec = +Mode -> New = Old \/ Bits
    ;   Spec = -Mode -> New = Old /\ \Bits
    ;   Mode = Spec, New = Bits
    ),
    with_mode(Mode, 0, Bits),
    Value is New,
    '$set_file_mode'(File, Value).

with_mode(Mode, Bits0, Bits) :-
    (   is_list(Mode) -> foldl(with_mode, Mode, Bits0, Bits)
    ;   mode_bits(Mode, Own) -> Bits is Bits0 \/ Own
    ;   domain_error(permission, Mode)
    ).

mode_bits(Bits, Bits) :- integer(Bits).
mode_bits(suid, 0o4000).
mode_bits(sgid, 0o2000).
mode_bits(svtx, 0o1000).
mode_bits(Name, Bits) :-
    atom(Name),
    atom_chars(Name, Letters),
    foldl(with_letter, Letters, 0-0, Whom-Rights),
    ( Whom =:= 0 -> Bits is 0o111 * Rights ; Bits is Whom * Rights ).

with_letter(Letter, Whom0-Rights0, Whom-Rights) :-
    memberchk(Letter-W-R, [u-0o100-0, g-0o10-0, o-1-0, r-0-4, w-0-2, x-0-1]),
    Whom is Whom0 \/ W,
    Rights is Rights0 \/ R.

set_time_file(File, Old, New) :-
    '$file_status'(File, status(_, _, _, Modified, Accessed, Changed)),
    Times = [modified(Modified), access(Accessed), changed(Changed)],
    ( var(Old) -> Old = Times ; subset(Old, Times) ),
    ( option(changed(_), New) -> permission_error(set, ctime, File) ; true ),
    microseconds(access, New, NewAccessed),
    microseconds(modified, New, NewModified),
    ( New == [] -> true ; '$set_file_times'(File, NewAccessed, NewModified) ).

microseconds(Name, Options, Count) :-
    Option =.. [Name, Given],
    (   option(Option, Options)
    ->  ( Given == now -> get_time(Stamp) ; Stamp = Given ),
        Count is round(Stamp * 1000000)
    ;   true
    ).
