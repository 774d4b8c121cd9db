% A report in columns, from a file of text.
:- dynamic sale/4, folder/1.
:- prolog_load_context(directory, Dir), asserta(folder(Dir)).

load :-
    folder(Dir), atom_concat(Dir, '/report.csv', File),
    setup_call_cleanup(open(File, read, In), (read_line_to_string(In, _), rows(In)), close(In)).
rows(In) :- at_end_of_stream(In), !.
rows(In) :-
    read_line_to_codes(In, Codes), split_string(Codes, ",", " ", [R, P, Q, C]),
    string_lower(R, Lower), atom_string(Region, Lower),
    number_string(Count, Q), number_codes(Price, C),
    assertz(sale(Region, P, Count, Price)),
    rows(In).

dearer(Order, _-A, _-B) :- compare(Order, B, A).
main :-
    load,
    format("~`=t SALES ~`=t~44|~n"),
    format("~w~t~10|~w~t~14+~t~w~8+~t~w~12+~n", ['Region', 'Item', 'Count', 'Total']),
    forall(( sale(R, P, N, C), T is N*C, upcase_atom(R, U) ),
           format("~a~t~10|~s~`.t~14+~t~D~8+~t~2f~12+~n", [U, P, N, T])),
    format("~44c~n", [0'-]),
    findall(R-T, (sale(R, _, N, C), T is N*C), Pairs), keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist([K-Vs, K-S]>>sum_list(Vs, S), Groups, Sums), predsort(dearer, Sums, Ranked),
    aggregate_all(sum(T), member(_-T, Sums), All),
    forall(nth1(I, Ranked, K-S),
           ( Share is 100*S/All, Bar is round(Share/5),
             format("~`0t~d~2|. ~w~t~12|~t~1f%~20| ~*c~n", [I, K, Share, Bar, 0'#]) )),
    aggregate_all(max(N, P), sale(_, P, N, _), max(Most, Item)),
    format(atom(Line), "Most sold: ~q (~d, ~8r, ~e)", [Item, Most, Most, All]), writeln(Line),
    with_output_to(string(Text), portray_clause(top(Item, _X, _Y, 'A b'))), write(Text).
