% Writing a large term over several lines.
:- module(pprint, [print_term/2]).

print_term(Term, Options) :-
    current_output(Current),
    option(output(Out), Options, Current),
    option(right_margin(Margin), Options, 72),
    option(left_margin(Column), Options, 0),
    option(write_options(How), Options, [quoted(true), numbervars(true), portray(true)]),
    (   cyclic_term(Term)
    ->  write_term(Out, Term, How)
    ;   laid_out(Term, 1200, Column, style(Out, Margin, How))
    ),
    ( option(fullstop(true), Options) -> write(Out, '.') ; true ),
    ( option(nl(true), Options) -> nl(Out) ; true ).

% A term that does not fit has each argument on a line of its own.
laid_out(Term, Priority, Column, Style) :-
    Style = style(Out, Margin, How),
    Room is Margin - Column,
    (   ( \+ compound(Term) ; fits(Term, Room, How) )
    ->  write_term(Out, Term, [priority(Priority)|How])
    ;   is_list(Term)
    ->  write(Out, '[ '),
        in_column(Term, Column + 2, Style),
        format(Out, "~n~*c]", [Column, 0'\s])
    ;   Term =.. [Name, Left, Right], current_op(Own, Type, Name), sides(Type, Own, Before, After)
    ->  ( Own > Priority -> write(Out, '('), Start is Column + 1 ; Start = Column ),
        laid_out(Left, Before, Start, Style),
        (   Name == ',' -> write(Out, Name), Inner = Start
        ;   format(Out, " ~q", [Name]), Inner is Start + 2
        ),
        format(Out, "~n~*c", [Inner, 0'\s]),
        laid_out(Right, After, Inner, Style),
        ( Own > Priority -> write(Out, ')') ; true )
    ;   Term =.. [Name|Arguments],
        format(atom(Opening), "~q(", [Name]),
        write(Out, Opening),
        atom_length(Opening, Length),
        in_column(Arguments, Column + Length, Style),
        write(Out, ')')
    ).

sides(xfx, Own, Lower, Lower) :- Lower is Own - 1.
sides(xfy, Own, Lower, Own) :- Lower is Own - 1.
sides(yfx, Own, Own, Lower) :- Lower is Own - 1.

in_column([Term|Terms], Place, Style) :-
    Column is Place,
    laid_out(Term, 999, Column, Style),
    (   Terms == []
    ->  true
    ;   arg(1, Style, Out),
        format(Out, ",~n~*c", [Column, 0'\s]),
        in_column(Terms, Column, Style)
    ).

% A term with more subterms than there is room is not written out to be measured.
fits(Term, Room, How) :-
    Most is 2 * max(Room, 1),
    \+ call_nth(sub_term(_, Term), Most),
    write_length(Term, Length, How),
    Length =< Room.
