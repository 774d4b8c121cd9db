% A tokeniser and a recursive-descent parser for nested settings.
work(Count) :-
    atom_codes('server { port = 8080; hosts = [alpha, beta, gamma]; limits { idle = 30; } }\n\
cache { sizes = [16, 256, [4096, 65536]]; policy = oldest; } # the end', Codes),
    tokens(Tokens, Codes, []),
    entries(Entries, Tokens, []),
    length(Entries, Count).

tokens(Ts) --> [C], { blank(C) }, !, tokens(Ts).
tokens(Ts) --> [0'#], !, comment, tokens(Ts).
tokens([T|Ts]) --> token(T), !, tokens(Ts).
tokens([]) --> [].

comment --> [C], { C =\= 10 }, !, comment.
comment --> [].

token(name(Name)) --> letter(C), letters(Cs), { atom_codes(Name, [C|Cs]) }.
token(number(N)) --> figure(C), figures(Cs), { number_codes(N, [C|Cs]) }.
token(Mark) --> [C], { mark(C, Mark) }.

letters([C|Cs]) --> letter(C), !, letters(Cs).
letters([]) --> [].
figures([C|Cs]) --> figure(C), !, figures(Cs).
figures([]) --> [].

letter(C) --> [C], { C >= 0'a, C =< 0'z }.
figure(C) --> [C], { C >= 0'0, C =< 0'9 }.

blank(32).  blank(10).  blank(9).

mark(0'{, begin).  mark(0'}, end).    mark(0'[, open).  mark(0'], close).
mark(0'=, equals). mark(0';, stop).   mark(0',, comma).

entries([E|Es]) --> entry(E), entries(Es).
entries([]) --> [].

entry(Key = Value) --> [name(Key), equals], value(Value), [stop].
entry(group(Key, Entries)) --> [name(Key), begin], entries(Entries), [end].

value(N) --> [number(N)].
value(Name) --> [name(Name)].
value([V|Vs]) --> [open], value(V), more(Vs), [close].

more([V|Vs]) --> [comma], value(V), more(Vs).
more([]) --> [].
