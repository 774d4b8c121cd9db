% Measuring time, and dates. Dates are in UTC, or at an offset that is given.
:- module(clock, [
    statistics/0, statistics/2, time/1, stamp_date_time/3,
    date_time_stamp/2, convert_time/2, convert_time/8, date/1, date_time_value/3,
    day_of_the_week/2
]).
:- meta_predicate time(0).

statistics :-
    '$usage'(Cpu, _, Inferences, Bytes),
    format(user_error, "% ~3f seconds, ~D inferences, ~D bytes in use~n", [Cpu, Inferences, Bytes]).

statistics(Key, Value) :-
    must_be(atom, Key),
    '$usage'(Cpu, Wall, Inferences, Bytes),
    (   memberchk(Key-Found, [cputime-Cpu, process_cputime-Cpu, inferences-Inferences,
                              memory-[Bytes, 0], global_stack-[Bytes, 0], globalused-Bytes,
                              stack-Bytes, heapused-Bytes, core-[Bytes, 0], program-[Bytes, 0]])
    ->  Value = Found
    ;   memberchk(Key-Seconds, [runtime-Cpu, walltime-Wall, system_time-0.0])
    ->  Total is truncate(Seconds * 1000),
        with_lap(Key, Total, Value)
    ;   memberchk(Key, [epoch, process_epoch])
    ->  get_time(Now),
        Value is Now - Wall
    ;   Key == real_time
    ->  get_time(Now),
        Total is truncate(Now),
        with_lap(Key, Total, Value)
    ;   domain_error(statistics_key, Key)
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
    format(user_error, "% ~D inferences, ~3f CPU in ~3f seconds~n",
           [Inferences, Cpu - Cpu0, Wall - Wall0]).

% Years start in March here, which puts the leap day last.
day_number(Year, Month, Day, Number) :-
    Months is Year * 12 + Month - 3,
    Y is Months div 12,
    Leaps is Y div 4 - Y div 100 + Y div 400,
    Number is Y * 365 + Leaps + (153 * (Months mod 12) + 2) // 5 + Day - 719469.

date_of_day(Number, Year, Month, Day) :-
    Guess is 1971 + Number * 400 div 146097,
    between(0, 2, Back), Year is Guess - Back,
    between(0, 11, Earlier), Month is 12 - Earlier,
    day_number(Year, Month, 1, First),
    First =< Number, !,
    Day is Number - First + 1.

stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, Second, Offset, Name, -), Zone) :-
    must_be(number, Stamp),
    ( var(Zone) -> Zone = local ; true ),
    zone(Zone, Offset, Name),
    Whole is floor(float(Stamp)) - Offset,
    Days is Whole div 86400,
    date_of_day(Days, Year, Month, Day),
    Hour is Whole mod 86400 // 3600,
    Minute is Whole mod 3600 // 60,
    Second is Whole mod 60 + Stamp - float(floor(float(Stamp))).

zone(Zone, Offset, Name) :-
    (   ( Zone == local ; Zone == 'UTC' ) -> Offset = 0, Name = 'UTC'
    ;   atom(Zone) -> domain_error(timezone, Zone)
    ;   must_be(integer, Zone), Offset = Zone, Name = (-)
    ).

date_time_stamp(date(Year, Month, Day), Stamp) :- !,
    date_time_stamp(date(Year, Month, Day, 0, 0, 0, 0, -, -), Stamp).
date_time_stamp(date(Year, Month, Day, Hour, Minute, Second, Offset, _, _), Stamp) :- !,
    ( var(Offset) -> Offset = 0 ; true ),
    day_number(Year, Month, Day, Days),
    Stamp is float(Days * 86400 + Hour * 3600 + Minute * 60 + Second + Offset).
date_time_stamp(Other, _) :- type_error(time, Other).

convert_time(Stamp, String) :- format_time(string(String), "%c", Stamp).

convert_time(Stamp, Year, Month, Day, Hour, Minute, Second, Millisecond) :-
    stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, Exact, _, _, _), local),
    Second is truncate(Exact),
    Millisecond is truncate((Exact - Second) * 1000).

date(date(Year, Month, Day)) :-
    get_time(Now),
    convert_time(Now, Year, Month, Day, _, _, _, _).

day_of_the_week(date(Year, Month, Day), Weekday) :-
    day_number(Year, Month, Day, Number),
    Weekday is (Number + 3) mod 7 + 1.

date_time_value(Key, Date, Value) :-
    must_be(compound, Date),
    (   Date = date(Y, M, D, H, Mn, S, Offset, Zone, Summer)
    ->  exclude(is_unknown, [time_zone-Zone, daylight_saving-Summer], Known),
        append([[year-Y, month-M, day-D, hour-H, minute-Mn, second-S, utc_offset-Offset], Known,
                [date-date(Y, M, D), time-time(H, Mn, S)]], Fields)
    ;   Date = date(Y, M, D),
        Fields = [year-Y, month-M, day-D]
    ),
    ( var(Key) -> member(Key-Value, Fields) ; memberchk(Key-Value, Fields) ).

is_unknown(_-Value) :- Value == (-).
