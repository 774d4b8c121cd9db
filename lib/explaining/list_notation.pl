% Reads the equations of `mgu --unify`: in Prolog's syntax, or else in the list notation that the
% recursive algorithm prints, where (p (f a) X) is p(f(a),X). That is rewritten as Prolog text, so
% the reader decides what each symbol is.
:- module(list_notation, ['$read_equations'/3]).

'$read_equations'(Source, Term, Names) :-
    Error = error(syntax_error(_), _),
    catch(atom_to_term(Source, Term, Names), Error, read_lists(Source, Error, Term, Names)).

read_lists(Source, Error, Term, Names) :-
    string_codes(Source, Codes),
    (   phrase(equations(Rewritten, []), Codes)
    ->  string_codes(Text, Rewritten),
        catch(atom_to_term(Text, Term, Names), error(syntax_error(_), _), throw(Error))
    ;   throw(Error)
    ).

% The last two arguments of each rule are the Prolog text, as a difference list.
equations(Out0, Out) -->
    item(side, Out0, [0'=|Out1]), "=", item(side, Out1, Out2),
    (   ","
    ->  { Out2 = [0',|Out3] }, equations(Out3, Out)
    ;   ( "." -> blanks ; [] ), { Out2 = Out }
    ).

% Each is put in brackets, since it may be an operator.
item(Context, [0'(|Out0], Out) -->
    blanks,
    (   "("
    ->  blanks, word(symbol, Name, []), { check_name(Name), append(Name, Out1, Out0) }, blanks,
        ( ")" -> { Out1 = [0')|Out] } ; { Out1 = [0'(|Out2] }, arguments(Out2, [0')|Out]) )
    ;   word(Context, Out0, [0')|Out])
    ),
    blanks.

arguments(Out0, Out) -->
    item(symbol, Out0, [Next|Out1]),
    ( ")" -> { Next = 0'), Out1 = Out } ; { Next = 0', }, arguments(Out1, Out) ).

check_name(Codes) :-
    string_codes(Text, Codes),
    (   '$fails_on_error'(atom_to_term(Text, Name, [Written = _])), var(Name)
    ->  throw(error(type_error(atom, '$VAR'(Written)),
                    context(_, 'a list starts with the name of a functor, never a variable')))
    ;   true
    ).

% A word runs to a space or a closing bracket. It may be a whole term, such as f(a, b) or [a, b].
word(Context, Out0, Out) --> piece(Context, Out0, Out1), pieces(Context, Out1, Out).

pieces(Context, Out0, Out) -->
    ( piece(Context, Out0, Out1) -> pieces(Context, Out1, Out) ; { Out0 = Out } ).

piece(Context, [Code|Out0], Out) -->
    [Code],
    (   { Code =:= 0'0 }, "'", [Character]
    ->  { Out0 = [39, Character|Out] }
    ;   { memberchk(Code, [34, 39, 96]) }
    ->  quoted(Code, Out0, Out)
    ;   { memberchk(Code-Close, [0'(-0'), 0'[-0'], 0'{-0'}]) }
    ->  pieces(bracketed, Out0, [Close|Out]), [Close]
    ;   \+ ends_word(Context, Code),
        { Out0 = Out }
    ).

ends_word(_, Code) --> { memberchk(Code, [0'), 0'], 0'}]) }.
ends_word(Context, Code) --> { Context \== bracketed, code_type(Code, space) }.
ends_word(side, Code) --> { memberchk(Code, [0'=, 0',]) }.
ends_word(side, 0'.) --> blanks, eos.

quoted(Quote, [Code|Out0], Out) -->
    [Code],
    (   { Code =:= Quote } -> { Out0 = Out }
    ;   { Code =:= 0'\\ } -> [Next], { Out0 = [Next|Out1] }, quoted(Quote, Out1, Out)
    ;   quoted(Quote, Out0, Out)
    ).
