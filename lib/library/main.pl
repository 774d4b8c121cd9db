% The usual start of a script: `:- initialization(main, main)` calls its main/1. The built-in main/0
% comes here with the module of its caller.
:- module(main, ['$call_main'/1]).

'$call_main'(Caller) :-
    current_prolog_flag(argv, Arguments),
    once(( member(Module, [Caller, user, _]), current_predicate(Module:main/1) ; Module = user )),
    Module:main(Arguments).
