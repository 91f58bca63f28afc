% The Gregorian calendar. A stamp counts seconds from the start of 1970, and an offset counts seconds west of Greenwich.

% Years begin in March here, which puts the leap day last. A month or a day out of range runs on into the next.
days_since_1970(Year, Month, Day, Days) :-
    Months is Year * 12 + Month - 3, Y is Months div 12,
    Days is Y * 365 + Y div 4 - Y div 100 + Y div 400 + (153 * (Months mod 12) + 2) // 5 + Day - 719469.
calendar_day(Days, Year, Month, Day) :-
    Estimate is (Days + 719468) * 4800 div 146097 + 4, month_of_day(Days, Estimate, Months, Day),
    Year is (Months - 1) div 12, Month is (Months - 1) mod 12 + 1.
month_of_day(Days, Latest, Months, Day) :-
    days_since_1970(0, Latest, 1, First),
    ( First =< Days -> Months = Latest, Day is Days - First + 1 ; Earlier is Latest - 1, month_of_day(Days, Earlier, Months, Day) ).

%! date/1  date(Today)
%  Gives today as date(Year, Month, Day), in UTC.
date(date(Year, Month, Day)) :- get_time(Now), stamp_date_time(Now, date(Year, Month, Day, _, _, _, _, _, _), 0).

%! stamp_date_time/3  stamp_date_time(0, Date, 'UTC')
%  Gives a time as date(Y, M, D, H, Min, S, Offset, Zone, Summer). The zone is 'UTC', seconds west of that, or local, which is UTC.
stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, Second, Offset, Name, Summer), Zone) :-
    must_be(number, Stamp), must_be(nonvar, Zone),
    (   integer(Zone) -> [Offset, Name, Summer] = [Zone, -, -]
    ;   memberchk(Zone-Flag, ['UTC'-(-), local-false]) -> [Offset, Name, Summer] = [0, 'UTC', Flag]
    ;   domain_error(timezone, Zone)
    ),
    Whole is floor(Stamp) - Offset, Days is Whole div 86400, calendar_day(Days, Year, Month, Day),
    Hour is Whole mod 86400 // 3600, Minute is Whole mod 3600 // 60, Second is float(Whole mod 60 + (Stamp - floor(Stamp))).

%! date_time_stamp/2  date_time_stamp(date(2000, 1, 1, 0, 0, 0, 0, -, -), Stamp)
%  Gives the seconds from the start of 1970 to a date/9 or a date/3. A field out of range runs on into the next.
date_time_stamp(Date, Stamp) :-
    whole_date(Date, date(Year, Month, Day, Hour, Minute, Second, Offset, _, _)),
    maplist(must_be(integer), [Year, Month, Day, Hour, Minute]), must_be(number, Second), ( var(Offset) -> Offset = 0 ; true ),
    days_since_1970(Year, Month, Day, Days), Stamp is float(((Days * 24 + Hour) * 60 + Minute) * 60 + Offset + Second).
whole_date(Date, Whole) :-
    (   var(Date) -> instantiation_error(Date)
    ;   Date = date(Year, Month, Day) -> Whole = date(Year, Month, Day, 0, 0, 0, 0, 'UTC', -)
    ;   functor(Date, date, 9) -> Whole = Date
    ;   type_error(date, Date)
    ).

%! date_time_value/3  stamp_date_time(0, Date, 'UTC'), date_time_value(year, Date, Year)
%  A field of a date/9: year, month, day, hour, minute, second, utc_offset, time_zone, daylight_saving, date or time.
date_time_value(Key, date(Year, Month, Day, Hour, Minute, Second, Offset, Zone, Summer), Value) :-
    Fields = [year-Year, month-Month, day-Day, hour-Hour, minute-Minute, second-Second, utc_offset-Offset, time_zone-Zone,
              daylight_saving-Summer, date-date(Year, Month, Day), time-time(Hour, Minute, Second)],
    ( var(Key) -> member(Key-Value, Fields) ; memberchk(Key-Value, Fields) ), Value \== (-).

%! day_of_the_week/2  day_of_the_week(date(2000, 1, 1), Day)
%  Gives 1 for a Monday, and 7 for a Sunday.
day_of_the_week(date(Year, Month, Day), Number) :- days_since_1970(Year, Month, Day, Days), Number is (Days + 3) mod 7 + 1.

%! day_of_the_year/2  day_of_the_year(date(2000, 3, 1), Day)
%  Gives 1 for the first of January.
day_of_the_year(date(Year, Month, Day), Number) :-
    days_since_1970(Year, Month, Day, Days), days_since_1970(Year, 1, 0, Before), Number is Days - Before.

%! parse_time/2  parse_time('2000-01-01T12:00:00Z', Stamp)
%  Gives the stamp of an ISO 8601 date, with or without a time and an offset. A date in another form is an error.
parse_time(Text, Stamp) :- parse_time(Text, _, Stamp).

%! parse_time/3  parse_time('2000-01-01', Format, Stamp)
%  The same. The format is iso_8601.
parse_time(Text, Format, Stamp) :-
    ( Format = iso_8601 -> atom_codes(Text, Codes) ; domain_error(time_format, Format) ),
    (   iso_date(Date, Codes) -> date_time_stamp(Date, Stamp)
    ;   member(Code, Codes), code_type(Code, digit) -> domain_error(iso_8601, Text)
    ).
iso_date(date(Year, Month, Day, Hour, Minute, Second, Offset, -, -), Codes) :-
    date_field([], 4, Year, Codes, A), date_field([0'-], 2, Month, A, B), date_field([0'-], 2, Day, B, C),
    between(1, 12, Month), between(1, 31, Day),
    (   C = [] -> [Hour, Minute, Second, Offset] = [0, 0, 0, 0]
    ;   C = [T|D], memberchk(T, [0'T, 32]), date_field([], 2, Hour, D, E), date_field([0':], 2, Minute, E, F),
        ( date_field([0':], 2, Whole, F, G) -> true ; Whole = 0, G = F ),
        ( G = [0'.|H], digits([I|Is], H, J) -> number_codes(Part, [0'0, 0'., I|Is]) ; Part = 0, J = G ),
        Second is Whole + Part, iso_offset(J, Offset)
    ).
iso_offset([], 0).
iso_offset([0'Z], 0).
iso_offset([Sign|Codes], Offset) :-
    memberchk(Sign-West, [0'+ - -1, 0'- - 1]), date_field([], 2, Hours, Codes, Rest),
    ( Rest == [] -> Minutes = 0 ; date_field([0':], 2, Minutes, Rest, []) ), Offset is West * (Hours * 60 + Minutes) * 60.
date_field(Mark, Width, Value, Input, Rest) :-
    ( append(Mark, Field, Input) -> true ; Field = Input ), length(Digits, Width), append(Digits, Rest, Field),
    digits(Digits, Digits, []), number_codes(Value, Digits).

%! format_time/3  format_time(atom(A), '%d %B %Y, %H:%M', 0)
%  Writes a stamp or a date as C's strftime does, in English, to where format/3 can. A stamp is shown in UTC.
format_time(Output, Format, Time) :-
    (   number(Time) -> Stamp = Time, Zone = 'UTC'
    ;   date_time_stamp(Time, Stamp), whole_date(Time, Whole), arg(7, Whole, Offset), ( Offset =:= 0 -> Zone = 'UTC' ; Zone = Offset )
    ),
    stamp_date_time(Stamp, Date, Zone), format(codes(Codes), "~s", [Format]),
    with_output_to(string(Text), write_time(Codes, Date)), format(Output, "~w", [Text]).

%! format_time/4  format_time(atom(A), '%a', 0, posix)
%  The same. The locale must be posix.
format_time(Output, Format, Time, Locale) :- ( Locale == posix -> format_time(Output, Format, Time) ; domain_error(locale, Locale) ).

write_time([], _).
write_time([Code|Codes], Date) :-
    (   Code =\= 0'% -> put_code(Code), Rest = Codes
    ;   Codes = [0':, 0'z|Rest] -> write_offset(Date, :)
    ;   digits(Width, Codes, [0'f|Rest])
    ->  ( Width == [] -> Places = 6 ; number_codes(Places, Width) ), arg(6, Date, Second),
        Part is min(round(float_fractional_part(Second) * 10 ** Places), 10 ** Places - 1), write_padded(Part, 0'0, Places)
    ;   Codes = [Next|Rest], char_code(Letter, Next), write_time_field(Letter, Date) -> true
    ;   atom_codes(Unknown, [Code|Codes]), domain_error(time_format, Unknown)
    ),
    write_time(Rest, Date).
write_time_field(Letter, Date) :-
    (   time_number(Letter, Date, Value, Fill, Width) -> Number is Value, write_padded(Number, Fill, Width)
    ;   time_word(Letter, Date, Word) -> write(Word)
    ;   time_pattern(Letter, Pattern) -> atom_codes(Pattern, Codes), write_time(Codes, Date)
    ;   Letter == z, write_offset(Date, '')
    ).
write_padded(Number, Fill, Width) :- atom_length(Number, Length), Lacking is Width - Length, forall(between(1, Lacking, _), put_code(Fill)), write(Number).
write_offset(Date, Mark) :-
    arg(7, Date, West), ( West > 0 -> write(-) ; write(+) ), Hours is abs(West) // 3600, Minutes is abs(West) // 60 mod 60,
    write_padded(Hours, 0'0, 2), write(Mark), write_padded(Minutes, 0'0, 2).

time_number(Letter, Date, Value, Fill, Width) :-
    Date = date(Year, Month, Day, Hour, Minute, Second, _, _, _), date_time_stamp(Date, Stamp),
    day_of_the_week(date(Year, Month, Day), Weekday), day_of_the_year(date(Year, Month, Day), Nth),
    % A week belongs to the year of its Thursday.
    days_since_1970(Year, Month, Day, Days), Thursday is Days + 4 - Weekday, calendar_day(Thursday, Y, M, D), day_of_the_year(date(Y, M, D), Place),
    (   memberchk(Letter-Value-Width,
            ['Y'-Year-1, y-(Year mod 100)-2, 'C'-(Year div 100)-2, m-Month-2, d-Day-2, j-Nth-3, 'H'-Hour-2, 'I'-((Hour + 11) mod 12 + 1)-2,
             'M'-Minute-2, 'S'-floor(Second)-2, s-floor(Stamp)-1, u-Weekday-1, w-(Weekday mod 7)-1, 'G'-Y-1, g-(Y mod 100)-2,
             'V'-((Place + 6) // 7)-2, 'U'-((Nth + 6 - Weekday mod 7) // 7)-2, 'W'-((Nth + 7 - Weekday) // 7)-2])
    ->  Fill = 0'0
    ;   memberchk(Letter-Value, [e-Day, k-Hour, l-((Hour + 11) mod 12 + 1)]), Fill = 32, Width = 2
    ).
time_word('A', date(Year, Month, Day, _, _, _, _, _, _), Word) :-
    day_of_the_week(date(Year, Month, Day), Nth), nth1(Nth, ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'], Word).
time_word('B', Date, Word) :-
    arg(2, Date, Nth),
    nth1(Nth, ['January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', 'September', 'October', 'November', 'December'], Word).
time_word(a, Date, Word) :- time_word('A', Date, Whole), sub_atom(Whole, 0, 3, _, Word).
time_word(b, Date, Word) :- time_word('B', Date, Whole), sub_atom(Whole, 0, 3, _, Word).
time_word(p, Date, Word) :- arg(4, Date, Hour), ( Hour < 12 -> Word = 'AM' ; Word = 'PM' ).
time_word('P', Date, Word) :- time_word(p, Date, Capitals), downcase_atom(Capitals, Word).
time_word('Z', Date, 'UTC') :- arg(7, Date, 0).
time_word('%', _, '%').
time_word(n, _, '\n').
time_word(t, _, '\t').
time_pattern(Letter, Pattern) :-
    memberchk(Letter-Pattern, ['F'-'%Y-%m-%d', 'T'-'%H:%M:%S', 'X'-'%T', 'R'-'%H:%M', r-'%I:%M:%S %p', 'D'-'%m/%d/%y', x-'%D', h-'%b',
                               c-'%a %b %e %T %Y', (+)-'%c', 'Z'-'%z']).
