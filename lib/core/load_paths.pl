% The paths that a name such as app(model) may stand for.
%
% The program's file_search_path(app, Place) gives each place of the alias `app`, and a place may
% use an alias in its turn. Nothing here looks at the disk: the loader tries the paths in order.
:- module(load_paths, ['$aliased_paths'/2, '$aliased_path'/2, '$path_in'/3]).

'$aliased_paths'(Spec, Paths) :- findall(Path, '$aliased_path'(Spec, Path), Paths).

'$aliased_path'(Spec, Path) :- spec_path(Spec, [], Path).

% Seen has the places that are being followed, so that an alias may be defined by itself.
spec_path(Spec, Seen, Path) :-
    (   atomic(Spec)
    ->  atom_concat(Spec, '', Path)
    ;   '$must_be'(nonvar, Spec, true),
        (   Spec = Parent/Rest
        ->  spec_path(Parent, Seen, Folder)
        ;   Spec =.. [Alias, Rest],
            alias_folder(Alias, Place),
            \+ '$member'(Place, Seen),
            spec_path(Place, [Place|Seen], Folder)
        ),
        spec_path(Rest, Seen, File),
        '$path_in'(Folder, File, Path)
    ).

alias_folder(Alias, Folder) :-
    current_predicate(user:file_search_path/2),
    user:file_search_path(Alias, Folder).
alias_folder(library, Folder) :-
    current_predicate(user:library_directory/1),
    user:library_directory(Folder).

'$path_in'(Folder, File, Path) :-
    (   ( atomic(File), sub_atom(File, 0, 1, _, /) ; Folder == '.' ) -> atom_concat(File, '', Path)
    ;   sub_atom(Folder, _, 1, 0, /) -> atom_concat(Folder, File, Path)
    ;   atomic_list_concat([Folder, /, File], Path)
    ).
