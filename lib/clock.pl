% Measuring time, limiting it, and dates. Dates are in UTC, or at an offset that is given.
:- module(clock, [
    statistics/0, statistics/2, time/1, call_with_time_limit/2, stamp_date_time/3,
    date_time_stamp/2, format_time/3, convert_time/2
]).
:- meta_predicate time(0), call_with_time_limit(+, 0).

statistics :-
    '$usage'(Cpu, _, Inferences, Bytes),
    format(user_error, "% ~3f seconds, ~D inferences, ~D bytes in use~n", [Cpu, Inferences, Bytes]).

statistics(Key, Value) :-
    must_be(atom, Key),
    '$usage'(Cpu, Wall, Inferences, Bytes),
    (   memberchk(Key-Found, [cputime-Cpu, process_cputime-Cpu, inferences-Inferences, memory-[Bytes, 0]])
    ->  Value = Found
    ;   memberchk(Key-Seconds, [runtime-Cpu, walltime-Wall, system_time-0.0])
    ->  Total is truncate(Seconds * 1000),
        with_lap(Key, Total, Value)
    ;   Key == real_time
    ->  get_time(Now),
        Total is truncate(Now),
        with_lap(Key, Total, Value)
    ;   domain_error(key, Key)
    ).

with_lap(Key, Total, [Total, Lap]) :-
    atom_concat('$lap_', Key, Name),
    flag(Name, Before, Total),
    Lap is Total - Before.

time(Goal) :-
    '$usage'(Cpu, Wall, Inferences, _),
    Report = report(Cpu, Wall, Inferences),
    ( catch(Goal, Ball, ( Report, throw(Ball) )) *-> call(Report) ; call(Report), fail ).

report(Cpu0, Wall0, Inferences0) :-
    '$usage'(Cpu, Wall, Inferences1, _),
    Inferences is Inferences1 - Inferences0,
    format(user_error, "% ~D inferences, ~3f CPU in ~3f seconds~n", [Inferences, Cpu - Cpu0, Wall - Wall0]).

call_with_time_limit(Seconds, Goal) :-
    must_be(number, Seconds),
    ( Seconds > 0 -> true ; throw(time_limit_exceeded) ),
    '$usage'(_, Now, _, _),
    Own is Now + Seconds,
    setup_call_cleanup(set_alarm(Own, Outer), once(Goal), '$swap_alarm'(_, Outer)).

set_alarm(Own, Outer) :-
    '$swap_alarm'(Outer, Own),
    ( Outer > 0, Outer < Own -> '$swap_alarm'(_, Outer) ; true ).

% Years start in March here, which puts the leap day last.
day_number(Year, Month, Day, Number) :-
    Months is Year * 12 + Month - 3,
    Y is Months div 12,
    Number is Y * 365 + Y div 4 - Y div 100 + Y div 400 + (153 * (Months mod 12) + 2) // 5 + Day - 719469.

date_of_day(Number, Year, Month, Day) :-
    Guess is 1971 + floor(Number / 365.2425),
    between(0, 2, Back), Year is Guess - Back,
    between(0, 11, Earlier), Month is 12 - Earlier,
    day_number(Year, Month, 1, First),
    First =< Number, !,
    Day is Number - First + 1.

stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, Second, Offset, Name, -), Zone) :-
    must_be(number, Stamp),
    ( var(Zone) -> Zone = local ; true ),
    ( integer(Zone) -> Offset = Zone, Name = (-) ; Offset = 0, Name = 'UTC' ),
    Whole is floor(float(Stamp)) - Offset,
    Days is Whole div 86400,
    date_of_day(Days, Year, Month, Day),
    Hour is Whole mod 86400 // 3600,
    Minute is Whole mod 3600 // 60,
    Second is Whole mod 60 + Stamp - float(floor(float(Stamp))).

date_time_stamp(date(Year, Month, Day), Stamp) :- !,
    date_time_stamp(date(Year, Month, Day, 0, 0, 0, 0, -, -), Stamp).
date_time_stamp(date(Year, Month, Day, Hour, Minute, Second, Offset, _, _), Stamp) :-
    ( var(Offset) -> Offset = 0 ; true ),
    day_number(Year, Month, Day, Days),
    Stamp is float(Days * 86400 + Hour * 3600 + Minute * 60 + Second + Offset).

convert_time(Stamp, String) :- format_time(string(String), "%a %b %e %T %Y", Stamp).

format_time(Sink, Format, Time) :-
    ( number(Time) -> Stamp = Time ; date_time_stamp(Time, Stamp) ),
    ( Time = date(_, _, _, _, _, _, Zone, _, _) -> true ; Zone = 0 ),
    stamp_date_time(Stamp, Date, Zone),
    with_output_to(string(Text), write_date(Format, Date)),
    format(Sink, "~w", [Text]).

write_date(Format, Date) :- string_chars(Format, Chars), write_fields(Chars, Date).

write_fields([], _).
write_fields([Char|Chars], Date) :-
    (   Char == '%', Chars = [Letter|Rest], field(Letter, Date, Goal)
    ->  call(Goal),
        write_fields(Rest, Date)
    ;   put_char(Char),
        write_fields(Chars, Date)
    ).

field('Y', date(Year, _, _, _, _, _, _, _, _), write(Year)).
field(y, date(Year, _, _, _, _, _, _, _, _), two_digits(Year mod 100)).
field(m, date(_, Month, _, _, _, _, _, _, _), two_digits(Month)).
field(d, date(_, _, Day, _, _, _, _, _, _), two_digits(Day)).
field(e, date(_, _, Day, _, _, _, _, _, _), format("~|~t~d~2+", [Day])).
field('H', date(_, _, _, Hour, _, _, _, _, _), two_digits(Hour)).
field('M', date(_, _, _, _, Minute, _, _, _, _), two_digits(Minute)).
field('S', date(_, _, _, _, _, Second, _, _, _), two_digits(truncate(Second))).
field('F', Date, write_date("%Y-%m-%d", Date)).
field('T', Date, write_date("%H:%M:%S", Date)).
field('B', date(_, Month, _, _, _, _, _, _, _), write(Name)) :-
    nth1(Month, ['January', 'February', 'March', 'April', 'May', 'June', 'July', 'August',
                 'September', 'October', 'November', 'December'], Name).
field('A', date(Year, Month, Day, _, _, _, _, _, _), write(Name)) :-
    day_number(Year, Month, Day, Number),
    Index is Number mod 7,
    nth0(Index, ['Thursday', 'Friday', 'Saturday', 'Sunday', 'Monday', 'Tuesday', 'Wednesday'], Name).
field(b, Date, write(Short)) :- field('B', Date, write(Name)), sub_atom(Name, 0, 3, _, Short).
field(a, Date, write(Short)) :- field('A', Date, write(Name)), sub_atom(Name, 0, 3, _, Short).
field('%', _, put_char('%')).

two_digits(Expression) :- N is Expression, format("~|~`0t~d~2+", [N]).
