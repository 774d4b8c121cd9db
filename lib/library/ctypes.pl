% More of the older names for the classes of characters. strings.pl has the commonest.
:- module(ctypes, [
    is_ascii/1, is_cntrl/1, is_csym/1, is_csymf/1, is_graph/1, is_print/1, is_period/1, is_quote/1,
    is_white/1, is_endfile/1, is_endline/1, is_newline/1, is_newpage/1, is_digit/3, is_paren/2,
    upper_lower/2
]).

is_ascii(Code) :- code_type(Code, ascii).
is_cntrl(Code) :- code_type(Code, cntrl).
is_csym(Code) :- code_type(Code, csym).
is_csymf(Code) :- code_type(Code, csymf).
is_graph(Code) :- code_type(Code, graph).
is_print(Code) :- code_type(Code, graph).
is_period(Code) :- code_type(Code, period).
is_quote(Code) :- code_type(Code, quote).
is_white(Code) :- code_type(Code, white).
is_endfile(Code) :- code_type(Code, end_of_file).
is_endline(Code) :- code_type(Code, end_of_line).
is_newline(Code) :- code_type(Code, newline).
is_newpage(12).
upper_lower(Upper, Lower) :- code_type(Upper, upper(Lower)).

is_paren(0'(, 0')).
is_paren(0'[, 0']).
is_paren(0'{, 0'}).

is_digit(Code, Base, Weight) :-
    Digits = `0123456789abcdefghijklmnopqrstuvwxyz`,
    (   nonvar(Code) -> to_lower(Code, Lower), once(nth0(Weight, Digits, Lower))
    ;   nth0(Weight, Digits, Code)
    ),
    Least is max(2, Weight + 1),
    between(Least, 36, Base).
