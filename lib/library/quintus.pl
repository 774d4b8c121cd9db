% Predicates of Quintus Prolog. Its arithmetic ones are in numbers.pl.
:- module(quintus, [
    atom_char/2, compile/1, genarg/3, simple/1, midstring/3, midstring/4, midstring/5, midstring/6,
    no_style_check/1, on_exception/3, raise_exception/1, prolog_flag/2, skip_line/0, skip_line/1,
    stream_position/3
]).
:- meta_predicate compile(:), on_exception(?, 0, 0).

atom_char(Char, Code) :- char_code(Char, Code).
compile(Files) :- consult(Files).
genarg(Index, Term, Argument) :- arg(Index, Term, Argument).
simple(Term) :- \+ compound(Term).
on_exception(Ball, Goal, Recovery) :- catch(Goal, Ball, Recovery).
raise_exception(Ball) :- throw(Ball).
prolog_flag(Flag, Value) :- current_prolog_flag(Flag, Value).
skip_line :- skip(0'\n).
skip_line(Stream) :- skip(Stream, 0'\n).

no_style_check(Style) :-
    must_be(atom, Style),
    forall(( member(Style-Ours, [single_var-singleton, discontiguous-discontiguous])
           ; Style == all, member(Ours, [singleton, discontiguous]) ),
           style_check(-Ours)).

stream_position(Stream, Old, New) :-
    stream_property(Stream, position(Old)),
    ( Old == New -> true ; set_stream_position(Stream, New) ).

midstring(Whole, Part, Rest) :- midstring(Whole, Part, Rest, _, _, _).
midstring(Whole, Part, Rest, Before) :- midstring(Whole, Part, Rest, Before, _, _).
midstring(Whole, Part, Rest, Before, Length) :- midstring(Whole, Part, Rest, Before, Length, _).

midstring(Whole, Part, Rest, Before, Length, After) :-
    (   nonvar(Whole)
    ->  sub_atom(Whole, Before, Length, After, Part),
        sub_atom(Whole, 0, Before, _, Front),
        sub_atom(Whole, _, After, 0, Back),
        atom_concat(Front, Back, Rest)
    ;   sub_atom(Rest, 0, Before, After, Front),
        sub_atom(Rest, Before, After, 0, Back),
        atom_length(Part, Length),
        atomic_list_concat([Front, Part, Back], Whole)
    ).
