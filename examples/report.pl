% Adds up one year's sales from a CSV file.
%
%   mgu report.pl sales.csv 2024
%   mgu report.pl sales.csv 2024 --by=item --top=2 --format=json
:- use_module(library(csv)).
:- use_module(library(http/json)).
:- use_module(library(main)).
:- initialization(main, main).

opt_type(by, by, oneof([region, item])).
opt_type(top, top, natural).
opt_type(format, format, oneof([table, json])).

opt_help(help(usage), " FILE YEAR [options]").
opt_help(by, "Group by region, which is the default, or by item").
opt_help(top, "Show only the largest N").
opt_help(format, "Print a table, which is the default, or json").

opt_meta(by, 'COLUMN').
opt_meta(top, 'N').
opt_meta(format, 'FORM').

main(Words) :-
    argv_options(Words, Positional, Options),
    (   Positional = [File, Year], atom_number(Year, _)
    ->  report(File, Year, Options)
    ;   argv_usage(debug),
        halt(1)
    ).

report(File, Year, Options) :-
    option(by(Column), Options, region),
    option(top(Count), Options, infinite),
    option(format(Form), Options, table),
    csv_read_file(File, [_Header|Rows], [functor(sale), arity(5)]),
    findall(Name-Total, limit(Count, largest_first(Rows, Year, Column, Name, Total)), Totals),
    show(Form, Totals).

largest_first(Rows, Year, Column, Name, Total) :-
    order_by([desc(Total)],
             aggregate(sum(Amount), amount(Rows, Year, Column, Name, Amount), Total)).

amount(Rows, Year, Column, Name, Amount) :-
    member(sale(Date, Region, Item, Units, Price), Rows),
    sub_atom(Date, 0, 4, _, Year),
    memberchk(Column-Name, [region-Region, item-Item]),
    must_be(list(number), [Units, Price]),
    Amount is round(Units * Price * 100).  % in cents, so that sums are exact

show(table, Totals) :-
    forall(member(Name-Cents, Totals), format("~w~t~20|~t~2d~10+~n", [Name, Cents])).
show(json, Totals) :-
    findall(json([name = Name, cents = Cents]), member(Name-Cents, Totals), Objects),
    json_write(current_output, Objects),
    nl.
