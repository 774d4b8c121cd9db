% The names of files, and finding a file from a description.
:- module(files, [
    file_base_name/2, file_directory_name/2, file_name_extension/3, directory_file_path/3,
    is_absolute_file_name/1, relative_file_name/3, prolog_to_os_filename/2, working_directory/2,
    chdir/1, absolute_file_name/3, expand_file_search_path/2, can_open_file/2, exists_source/1
]).

path_parts(Path, Folders, Base) :-
    atomic_list_concat(Parts, /, Path),
    (   append(Folders, [Base|Rest], Parts), maplist(==(''), Rest)
    ->  true
    ).

file_base_name(Path, Base) :- path_parts(Path, _, Found), atom_concat(Found, '', Base).

file_directory_name(Path, Folder) :-
    path_parts(Path, Folders, _),
    (   Folders == [], \+ is_absolute_file_name(Path) -> Folder = '.'
    ;   maplist(==(''), Folders) -> Folder = (/)
    ;   atomic_list_concat(Folders, /, Folder)
    ).

file_name_extension(Base, Extension, Name) :-
    nonvar(Name), !,
    (   sub_atom(Name, Before, 1, After, '.'),
        sub_atom(Name, _, After, 0, Found),
        split_string(Found, "./", "", [_])
    ->  sub_atom(Name, 0, Before, _, Base)
    ;   Found = '',
        atom_concat(Name, '', Base)
    ),
    ( var(Extension) -> Extension = Found ; dotted(Extension, Suffix), dotted(Found, Suffix) ).
file_name_extension(Base, Extension, Name) :-
    dotted(Extension, Suffix),
    ( sub_atom(Base, _, _, 0, Suffix) -> Added = '' ; Added = Suffix ),
    atom_concat(Base, Added, Name).

dotted(Extension, Suffix) :-
    ( ( atom_length(Extension, 0) ; sub_atom(Extension, 0, 1, _, '.') ) -> Dot = '' ; Dot = '.' ),
    atom_concat(Dot, Extension, Suffix).

directory_file_path(Folder, File, Path) :-
    (   ( var(Folder) ; var(File) ) -> file_directory_name(Path, Folder), file_base_name(Path, File)
    ;   '$path_in'(Folder, File, Path)
    ).

is_absolute_file_name(Path) :- atomic(Path), sub_atom(Path, 0, 1, _, /).

prolog_to_os_filename(Path, Native) :-
    ( var(Path) -> atom_concat(Native, '', Path) ; atom_concat(Path, '', Native) ).

% From is a file, unless it ends in a slash.
relative_file_name(Path, From, Relative) :-
    absolute_file_name(From, Start),
    atomic_list_concat(Steps, /, Start),
    once(append(Folders, [_], Steps)),
    (   var(Path)
    ->  append(Folders, [''], Ended),
        atomic_list_concat(Ended, /, Folder),
        directory_file_path(Folder, Relative, Joined),
        absolute_file_name(Joined, Path)
    ;   absolute_file_name(Path, End),
        atomic_list_concat(Parts, /, End),
        way_between(Folders, Parts, Way),
        ( Way == [] -> Relative = '.' ; atomic_list_concat(Way, /, Relative) )
    ).

way_between([Same|Folders], [Same|Parts], Way) :- !, way_between(Folders, Parts, Way).
way_between(Folders, Parts, Way) :- findall('..', member(_, Folders), Way, Parts).

working_directory(Old, New) :-
    absolute_file_name('./', Old),
    ( ( New == Old ; New == '' ) -> true ; chdir(New) ).

% The folder is the engine's own. The process stays where it is.
chdir(Spec) :-
    ( '$aliased_path'(Spec, Folder) -> true ; existence_error(directory, Spec) ),
    '$set_working_folder'(Folder).

expand_file_search_path(Spec, Path) :- '$aliased_path'(Spec, Path).

can_open_file(File, Mode) :- \+ exists_directory(File), access_file(File, Mode).

% Older programs have the options second.
absolute_file_name(Spec, Options, Path) :- is_list(Options), \+ is_list(Path), !,
    absolute_file_name(Spec, Path, Options).
absolute_file_name(Spec, Path, Options) :-
    must_be(list, Options),
    Search = ( candidate(Spec, Options, Found), is_suitable(Found, Options) ),
    (   ( memberchk(solutions(all), Options) -> distinct(Found, Search) ; once(Search) )
    *-> Path = Found
    ;   \+ memberchk(file_errors(fail), Options),
        existence_error(source_sink, Spec)
    ).

candidate(Spec, Options, Path) :-
    '$aliased_path'(Spec, Written),
    (   memberchk(expand(true), Options) -> expand_file_name(Written, Names), member(Name, Names)
    ;   Name = Written
    ),
    (   memberchk(relative_to(Near), Options)
    ->  ( exists_directory(Near) -> Folder = Near ; file_directory_name(Near, Folder) )
    ;   ( prolog_load_context(directory, Folder) ; Folder = '.' )
    ),
    (   memberchk(extensions(Extensions), Options) -> true
    ;   memberchk(file_type(Type), Options), memberchk(Type, [prolog, source])
    ->  Extensions = [pl, prolog, '']
    ;   Extensions = ['']
    ),
    member(Extension, Extensions),
    file_name_extension(Name, Extension, File),
    directory_file_path(Folder, File, Relative),
    absolute_file_name(Relative, Path).

is_suitable(Path, Options) :-
    (   memberchk(file_type(directory), Options) -> exists_directory(Path)
    ;   memberchk(access(Mode), Options), memberchk(Mode, [read, exist]) -> exists_file(Path)
    ;   memberchk(access(Mode), Options), Mode \== none -> access_file(Path, Mode)
    ;   true
    ).

exists_source(Spec) :-
    (   '$is_library'(Spec)
    ->  true
    ;   absolute_file_name(Spec, _, [file_type(prolog), access(read), file_errors(fail)])
    ).
