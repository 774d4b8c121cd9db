% format_time/3,4: dates as text, with the fields of C's strftime() in the POSIX locale.
:- module(time_format, [format_time/3, format_time/4]).

format_time(Sink, Format, Time, Locale) :-
    must_be(atom, Locale),
    ( Locale == posix -> true ; domain_error(locale, Locale) ),
    format_time(Sink, Format, Time).

format_time(Sink, Format, Time) :-
    normal_date(Time, Date),
    with_output_to(string(Text), write_date(Format, Date)),
    format(Sink, "~w", [Text]).

% A date may have fields out of range, such as a 32nd day. Going through a stamp carries them over.
normal_date(Time, date(Year, Month, Day, Hour, Minute, Second, West, Zone, -)) :-
    ( number(Time) -> Stamp = Time ; date_time_stamp(Time, Stamp) ),
    ( Time = date(_, _, _, _, _, _, West, Zone, _) -> true ; West = 0 ),
    stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, Second, _, _, _), West).

write_date(Format, Date) :- string_codes(Format, Codes), write_fields(Codes, Date).

write_fields([], _).
write_fields([Code|Codes], Date) :-
    (   Code =:= 0'%
    ->  directive(Places, Name, Codes, Rest),
        write_field(Name, Places, Date),
        write_fields(Rest, Date)
    ;   put_code(Code),
        write_fields(Codes, Date)
    ).

% Any field may have a number in front, which only %f uses.
directive(Places, Name) -->
    digits(Digits),
    { Digits == [] -> Places = 6 ; number_codes(Places, Digits) },
    ( ":z" -> { Name = ':z' } ; [Code] -> { char_code(Name, Code) } ; { Name = '' } ).

write_field(Name, Places, Date) :-
    (   Name == f -> write_fraction(Places, Date)
    ;   abbreviation(Name, Format) -> write_date(Format, Date)
    ;   number_field(Name, Date, Width, Fill, Expression)
    ->  Number is Expression,
        format("~|~*t~d~*+", [Fill, Number, Width])
    ;   text_field(Name, Date, Text) -> write(Text)
    ;   atom_concat('%', Name, Field),
        throw(error(existence_error(format, Field), context(format_time/3, _)))
    ).

% It is rounded, but never up to the next second, which the other fields would not show.
write_fraction(Places, Date) :-
    arg(6, Date, Second),
    Fraction is float_fractional_part(Second),
    format(string(Text), "~*f", [Places, Fraction]),
    ( string_concat("0.", Digits, Text) -> write(Digits) ; format("~*c", [Places, 0'9]) ).

abbreviation(c, "%a %b %e %T %Y").
abbreviation(+, "%c").
abbreviation('D', "%m/%d/%y").
abbreviation('F', "%Y-%m-%d").
abbreviation(h, "%b").
abbreviation(r, "%I:%M:%S %p").
abbreviation('R', "%H:%M").
abbreviation('T', "%H:%M:%S").
abbreviation(x, "%D").
abbreviation('X', "%T").

% number_field(Name, Date, Width, Fill, Expression)
number_field('Y', Date, 1, 0'0, Year) :- arg(1, Date, Year).
number_field('C', Date, 2, 0'0, Year div 100) :- arg(1, Date, Year).
number_field(y, Date, 2, 0'0, Year mod 100) :- arg(1, Date, Year).
number_field(m, Date, 2, 0'0, Month) :- arg(2, Date, Month).
number_field(d, Date, 2, 0'0, Day) :- arg(3, Date, Day).
number_field(e, Date, 2, 0'\s, Day) :- arg(3, Date, Day).
number_field('H', Date, 2, 0'0, Hour) :- arg(4, Date, Hour).
number_field(k, Date, 2, 0'\s, Hour) :- arg(4, Date, Hour).
number_field('I', Date, 2, 0'0, (Hour + 11) mod 12 + 1) :- arg(4, Date, Hour).
number_field(l, Date, 2, 0'\s, (Hour + 11) mod 12 + 1) :- arg(4, Date, Hour).
number_field('M', Date, 2, 0'0, Minute) :- arg(5, Date, Minute).
number_field('S', Date, 2, 0'0, truncate(Second)) :- arg(6, Date, Second).
number_field(s, Date, 1, 0'0, floor(Stamp)) :- date_time_stamp(Date, Stamp).
number_field(u, Date, 1, 0'0, Weekday) :- weekday(Date, Weekday).
number_field(w, Date, 1, 0'0, Weekday mod 7) :- weekday(Date, Weekday).
number_field(j, Date, 3, 0'0, Day) :- day_of_year(Date, Day).
number_field('U', Date, 2, 0'0, (Day + 6 - Weekday mod 7) // 7) :-
    day_of_year(Date, Day), weekday(Date, Weekday).
number_field('W', Date, 2, 0'0, (Day + 7 - Weekday) // 7) :-
    day_of_year(Date, Day), weekday(Date, Weekday).
number_field('V', Date, 2, 0'0, Week) :- iso_week(Date, _, Week).
number_field('G', Date, 1, 0'0, Year) :- iso_week(Date, Year, _).
number_field(g, Date, 2, 0'0, Year mod 100) :- iso_week(Date, Year, _).

text_field('B', Date, Name) :-
    arg(2, Date, Month),
    nth1(Month, ['January', 'February', 'March', 'April', 'May', 'June', 'July', 'August',
                 'September', 'October', 'November', 'December'], Name).
text_field('A', Date, Name) :-
    weekday(Date, Weekday),
    nth1(Weekday, ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'],
         Name).
text_field(b, Date, Short) :- text_field('B', Date, Name), sub_atom(Name, 0, 3, _, Short).
text_field(a, Date, Short) :- text_field('A', Date, Name), sub_atom(Name, 0, 3, _, Short).
text_field(p, Date, Half) :- arg(4, Date, Hour), ( Hour < 12 -> Half = 'AM' ; Half = 'PM' ).
text_field('P', Date, Half) :- text_field(p, Date, Upper), downcase_atom(Upper, Half).
text_field(z, Date, Text) :- offset_text(Date, '', Text).
text_field(':z', Date, Text) :- offset_text(Date, :, Text).
text_field('Z', Date, Text) :-
    Date = date(_, _, _, _, _, _, West, Zone, _),
    (   atom(Zone), Zone \== (-) -> Text = Zone
    ;   West =:= 0 -> Text = 'UTC'
    ;   offset_text(Date, '', Text)
    ).
text_field(n, _, '\n').
text_field(t, _, '\t').
text_field('%', _, '%').

offset_text(Date, Separator, Text) :-
    arg(7, Date, West),
    ( West > 0 -> Sign = (-) ; Sign = (+) ),
    Hours is abs(West) // 3600,
    Minutes is abs(West) // 60 mod 60,
    format(string(Text), "~w~|~`0t~d~2+~w~|~`0t~d~2+", [Sign, Hours, Separator, Minutes]).

weekday(date(Year, Month, Day, _, _, _, _, _, _), Weekday) :-
    day_of_the_week(date(Year, Month, Day), Weekday).

day_of_year(date(Year, Month, Day, _, _, _, _, _, _), Count) :-
    date_time_stamp(date(Year, Month, Day), Midnight),
    date_time_stamp(date(Year, 1, 0), Before),
    Count is round((Midnight - Before) / 86400).

% In ISO 8601 a week starts on Monday, and belongs to the year that has its Thursday.
iso_week(Date, Year, Week) :-
    Date = date(Y, M, D, _, _, _, _, _, _),
    weekday(Date, Weekday),
    Shifted is D + 4 - Weekday,
    normal_date(date(Y, M, Shifted), Thursday),
    arg(1, Thursday, Year),
    day_of_year(Thursday, Day),
    Week is (Day + 6) // 7.
