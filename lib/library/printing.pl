% Output that calls the program: portray/1, and the directives of format/2 that run a goal.
:- module(printing, ['$print'/1, '$write_portrayed'/3, '$format_after'/5]).

% As writeq/1, but portray/1 is offered each subterm, outermost first.
'$print'(Term) :-
    (   '$is_defined'(user, portray, 1)
    ->  write_term(Term, [quoted(true), portray(true)])
    ;   writeq(Term)
    ).

% write_term/3 with portray(true). Of two options that conflict, the last counts.
'$write_portrayed'(Stream, Term, Options) :-
    reverse(Options, Backwards),
    ( memberchk(variable_names(Given), Backwards) -> true ; Given = [] ),
    (   current_predicate(user:portray/1),
        acyclic_term(Term)
    ->  portrayed(Term, Rest, Names, Given)
    ;   Rest-Names = Term-Given
    ),
    append([numbervars(true)|Options], [portray(false), variable_names(Names)], Plain),
    write_term(Stream, Rest, Plain).

% What portray/1 prints becomes the name of a variable that takes the subterm's place.
portrayed(Term, Rest, Names0, Names) :-
    (   nonvar(Term),
        findall(Output, with_output_to(atom(Output), user:portray(Term)), [Text])
    ->  Names0 = [Text = Rest|Names]
    ;   compound(Term)
    ->  Term =.. [Name|Arguments],
        foldl(portrayed, Arguments, Rests, Names0, Names),
        Rest =.. [Name|Rests]
    ;   Rest = Term,
        Names0 = Names
    ).

'$format_after'(Module, Goals, Sink, Format, Arguments) :-
    maplist(output_of(Module), Goals, Printed),
    '$format'(Sink, Format, Arguments, Printed).

output_of(Module, Goal, Output) :-
    (   Goal = ignore(Own)
    ->  with_output_to(string(Output), ignore(Module:Own))
    ;   with_output_to(string(Output), Goal)
    ).
