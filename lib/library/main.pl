% The usual start of a script: `:- initialization(main, main)` calls its main/1.
:- module(main, [main/0]).

main :-
    current_prolog_flag(argv, Arguments),
    once(( member(Module, [user, _]), current_predicate(Module:main/1) ; Module = user )),
    Module:main(Arguments).
