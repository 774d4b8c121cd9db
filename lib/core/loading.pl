% What programs use while they load, and to ask what is loaded. The loader itself is in C++.
:- module(loading, [
    (initialization)/2, load_files/1, load_files/2, autoload/1, autoload/2, prolog_load_context/2,
    source_location/2, source_file/1, source_file/2, current_module/1, module_property/2,
    (public)/1, (module_transparent)/1, mode/1
]).
:- meta_predicate initialization(0, +), load_files(:), load_files(:, +), autoload(:),
    autoload(:, +), source_file(:, ?).

% The command runs '$main' when everything is loaded.
initialization(Goal, When) :-
    Times = [main, now, after_load, program],
    '$must_be'(oneof(Times), When, '$member'(When, Times)),
    (   When == now -> call(Goal)
    ;   When == main -> retractall(user:'$main'), assertz(user:('$main' :- Goal))
    ;   initialization(Goal)
    ).

load_files(Files) :- consult(Files).

load_files(Files, Options) :-
    '$skip_list'(_, Options, Tail),
    ( var(Tail) -> throw(error(instantiation_error, _)) ; '$must_be'(list, Options, Tail == []) ),
    option(imports(Listed), Options, all),
    option(if(When), Options, true),
    option(module(Module), Options, []),
    ( Listed == all -> Imports = true ; Imports = Listed ),
    ( When == true, Listed == all -> Again = true ; Again = false ),
    (   once('$member'(stream(In), Options))
    ->  codes_to_end(In, Codes),
        '$load_string'(Files, Codes)
    ;   When == exists
    ->  strip_module(Files, _, File),
        catch('$load_files'(Files, Again, Imports, Module),
              error(existence_error(source_sink, File), _), true)
    ;   '$load_files'(Files, Again, Imports, Module)
    ).

option(Option, Options, Default) :- ( '$member'(Option, Options) -> true ; arg(1, Option, Default) ).

codes_to_end(In, Codes) :-
    get_code(In, Code),
    ( Code < 0 -> Codes = [] ; Codes = [Code|More], codes_to_end(In, More) ).

autoload(File) :- use_module(File).
autoload(File, Imports) :- use_module(File, Imports).

prolog_load_context(Key, Value) :-
    (   '$load_context'(Module, _, Path, Line)
    ->  folder_of(Path, Folder),
        ( catch(b_getval('$reading', Term-Names), _, fail) -> Read = [term-Term] ; Names-Read = []-[] ),
        Pairs = [module-Module, source-Path, file-Path, directory-Folder, dialect-swi,
                 term_position-'$stream_position'(0, Line, 0, 0), variable_names-Names|Read]
    ;   Pairs = [module-user, dialect-swi]
    ),
    '$member'(Key-Value, Pairs).

% The path is absolute, or empty for text that came from no file.
folder_of(Path, Folder) :-
    atomic_list_concat(Parts, /, Path),
    once('$append'(Folders, [_], Parts)),
    (   Folders == [] -> Folder = '.'
    ;   Folders == [''] -> Folder = (/)
    ;   atomic_list_concat(Folders, /, Folder)
    ).

source_location(Path, Line) :- '$load_context'(_, _, Path, Line).

source_file(Path) :- '$sources'(Sources), '$member'(source(_, Path, _), Sources).

source_file(Head, Path) :-
    predicate_property(Head, file(Name)),
    '$sources'(Sources),
    once('$member'(source(Name, Found, _), Sources)),
    Path = Found.

current_module(Module) :- module_exports(Module, _).

module_property(Module, Property) :-
    module_exports(Module, Exports),
    '$sources'(Sources),
    findall(file(Path), '$member'(source(_, Path, Module), Sources), Files),
    '$member'(Property, [class(user), exports(Exports)|Files]).

module_exports(Module, Exports) :- '$modules'(Modules), '$member'(Module-Exports, Modules).

% Declarations that other systems need, and that change nothing here.
public(Predicates) :- '$must_be'(nonvar, Predicates, true).
module_transparent(Predicates) :- '$must_be'(nonvar, Predicates, true).
mode(Heads) :- '$must_be'(nonvar, Heads, true).
