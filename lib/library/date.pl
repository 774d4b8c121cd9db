% Reading dates. A date with no zone is in UTC.
:- module(date, [parse_time/2, parse_time/3, day_of_the_year/2]).

day_of_the_year(date(Year, Month, Day), Number) :-
    date_time_stamp(date(Year, Month, Day), Stamp),
    date_time_stamp(date(Year, 1, 0), Start),
    Number is round((Stamp - Start) / 86400).

parse_time(Text, Stamp) :- parse_time(Text, _, Stamp).

parse_time(Text, Format, Stamp) :-
    text_to_string(Text, String),
    string_codes(String, Codes),
    once(moment(Format, date(Year, Month, Day), time(Hour, Minute, Second), Offset, Codes, [])),
    date_time_stamp(date(Year, Month, Day, Hour, Minute, Second, Offset, -, -), Stamp).

moment(iso_8601, Date, Time, Offset) -->
    iso_date(Date),
    ( ( "T" ; " " ), time_of_day(Time), zone(Offset) ; { Time = time(0, 0, 0), Offset = 0 } ).
moment(rfc_1123, date(Year, Month, Day), Time, Offset) -->
    ( csyms([_, _, _]), "," ; [] ), blanks,
    ( field(2, 1, 31, Day) ; field(1, 1, 9, Day) ), blanks,
    month(Month), blanks,
    field(4, 0, 9999, Year), blanks,
    time_of_day(Time), blanks,
    zone(Offset).

month(Month) -->
    csyms(Name),
    { nth1(Month, [`Jan`, `Feb`, `Mar`, `Apr`, `May`, `Jun`, `Jul`, `Aug`, `Sep`, `Oct`, `Nov`,
                   `Dec`], Name) }.

% A day past the end of January counts on into the year.
iso_date(date(Year, Month, Day)) -->
    field(4, 0, 9999, Year),
    (   dash, field(2, 1, 12, Month), dash, field(2, 1, 31, Day)
    ;   dash, field(3, 1, 366, Day), { Month = 1 }
    ;   "-", field(2, 1, 12, Month), { Day = 1 }
    ;   dash, "W", field(2, 1, 53, Week), ( dash, field(1, 1, 7, Weekday) ; { Weekday = 1 } ),
        % The first week is the one with the 4th of January.
        { day_of_the_week(date(Year, 1, 4), Fourth), Month = 1 },
        { Day is 7 * Week + Weekday - Fourth - 3 }
    ;   { Month = 1, Day = 1 }
    ).

time_of_day(time(Hour, Minute, Second)) -->
    field(2, 0, 24, Hour),
    (   colon, field(2, 0, 59, Minute), ( colon, seconds(Second) ; { Second = 0 } )
    ;   { Minute = 0, Second = 0 }
    ).

seconds(Second) -->
    field(2, 0, 60, Whole),
    (   ( "." ; "," ), digits([Digit|Digits])
    ->  { number_codes(Fraction, [0'0, 0'., Digit|Digits]), Second is Whole + Fraction }
    ;   { Second = Whole }
    ).

% In seconds west of Greenwich.
zone(0) --> "Z" ; "GMT" ; "UTC" ; [].
zone(Offset) -->
    ( "+", { Sign = -1 } ; "-", { Sign = 1 } ),
    field(2, 0, 24, Hours),
    ( colon, field(2, 0, 59, Minutes) ; { Minutes = 0 } ),
    { Offset is Sign * (Hours * 3600 + Minutes * 60) }.

dash --> "-" ; [].
colon --> ":" ; [].

field(Width, Low, High, Value) -->
    { length(Digits, Width) },
    sequence(digit, Digits),
    { number_codes(Value, Digits), between(Low, High, Value) }.
