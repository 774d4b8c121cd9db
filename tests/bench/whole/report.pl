% Generates the records of a college, then writes its yearly reports: joins,
% groups and rankings with setof/3 and aggregate_all/3, laid out by format/2.

:- use_module(library(lists)).
:- use_module(library(apply)).
:- use_module(library(aggregate)).
:- use_module(library(assoc)).
:- use_module(library(ordsets)).
:- use_module(library(pairs)).
:- use_module(library(yall)).

:- dynamic student/4, course/4, meets/3, requires/2, result/4, payment/3.

departments([biology, chemistry, computing, economics, history, languages, mathematics, physics]).

department(D) :- departments(Ds), member(D, Ds).

draw(Low, High, Number) :-
    nb_getval(seed, Seed0),
    Seed is Seed0 * 48271 mod 2147483647,
    nb_setval(seed, Seed),
    Number is Low + Seed mod (High - Low + 1).

pick(List, Item) :- length(List, N), draw(1, N, I), nth1(I, List, Item).

invent_name(Name) :-
    draw(2, 4, N),
    length(Syllables, N),
    maplist(pick([ka, lo, mi, ren, sa, tu, vel, dor, an, is]), Syllables),
    atomic_list_concat(Syllables, Lower),
    capitalised(Lower, Name).

capitalised(Word, Capitalised) :-
    sub_atom(Word, 0, 1, _, First),
    sub_atom(Word, 1, _, 0, Rest),
    upcase_atom(First, Upper),
    atom_concat(Upper, Rest, Capitalised).

add_course(Department, Number) :-
    sub_atom(Department, 0, 3, _, Prefix),
    upcase_atom(Prefix, Upper),
    format(atom(Code), "~w~|~`0t~d~3+", [Upper, Number]),
    findall(C, course(C, Department, _, _), Earlier),
    (   Number > 4
    ->  setof(C, I^( between(1, 2, I), pick(Earlier, C) ), Needed),
        forall(member(C, Needed), assertz(requires(Code, C)))
    ;   true
    ),
    pick([5, 10, 15], Credits),
    invent_name(Teacher),
    assertz(course(Code, Department, Credits, Teacher)),
    forall(between(1, 2, _),
           ( pick([mon, tue, wed, thu, fri], Day), draw(9, 16, Hour), assertz(meets(Code, Day, Hour)) )).

add_student(Id) :-
    maplist(invent_name, [Given, Family]),
    departments(Departments),
    pick(Departments, Major),
    draw(2020, 2023, Year),
    assertz(student(Id, name(Family, Given), Major, Year)),
    draw(35, 75, Ability),
    forall(between(1, 12, _), enrol(Id, Major, Ability)),
    forall(between(1, 3, Term), ( draw(20000, 60000, Cents), assertz(payment(Id, Term, Cents)) )).

enrol(Id, Major, Ability) :-
    departments(Departments),
    pick(Departments, Other),
    pick([Major, Major, Other], Department),
    findall(C, course(C, Department, _, _), Offered),
    pick(Offered, Course),
    draw(1, 3, Term),
    draw(-20, 25, Luck),
    Mark is Ability + Luck,
    ( result(Id, Course, _, _) -> true ; assertz(result(Id, Course, Term, Mark)) ).

populate(Students) :-
    nb_setval(seed, 42),
    forall(( department(D), between(1, 14, N) ), add_course(D, N)),
    forall(between(1, Students, Id), add_student(Id)).

grade(Mark, Grade) :- member(Least-Grade, [80-'A', 65-'B', 50-'C', 40-'D', 0-'F']), Mark >= Least, !.

passed(Id, Course) :- result(Id, Course, _, Mark), Mark >= 40.

full_name(Id, Text) :- student(Id, name(Family, Given), _, _), atomic_list_concat([Family, ', ', Given], Text).

average(Id, Average) :-
    aggregate_all(sum(M * Cr), ( result(Id, C, _, M), course(C, _, Cr, _) ), Points),
    aggregate_all(sum(Cr), ( result(Id, C, _, _), course(C, _, Cr, _) ), Credits),
    Average is Points / float(Credits).

statistics_of(Marks, Mean, Median, Deviation) :-
    length(Marks, N),
    sum_list(Marks, Sum),
    Mean is Sum / float(N),
    msort(Marks, Sorted),
    Middle is N // 2,
    nth0(Middle, Sorted, Median),
    foldl({Mean}/[M, S0, S]>>( S is S0 + (M - Mean) ** 2 ), Marks, 0, Squares),
    Deviation is sqrt(Squares / N).

take(N, List, Front) :- length(Front, N), append(Front, _, List), !.
take(_, List, List).

heading(Title) :- capitalised(Title, Text), format("~n~w~n~`-t~60|~n", [Text]).

section(transcripts) :-
    setof(Name-Id, Major^Year^student(Id, Name, Major, Year), Students),
    forall(member(_-Id, Students), transcript(Id)).
section(courses) :-
    forall(( course(C, _, _, Teacher), findall(M, result(_, C, _, M), Marks), Marks \== [] ),
           ( statistics_of(Marks, Mean, Median, Deviation),
             maplist(grade, Marks, Grades),
             msort(Grades, Sorted),
             clumped(Sorted, Histogram),
             format("~w ~w~t~22|~t~1f~6+~t~d~4+~t~2f~7+  ~w~n", [C, Teacher, Mean, Median, Deviation, Histogram]) )).
section(honours) :-
    forall(bagof(A-Id, Name^( student(Id, Name, Major, Year), average(Id, A) ), Class),
           ( predsort(by_merit, Class, Ranked),
             take(10, Ranked, Best),
             format("~w, class of ~d~n", [Major, Year]),
             forall(( nth1(Place, Best, Score-Who), full_name(Who, Text) ),
                    format("~t~d.~4| ~w ~`.t ~2f~50|~n", [Place, Text, Score])) )).
section(prerequisites) :-
    forall(( student(Id, _, _, _), missing(Id, Missing), Missing \== [] ),
           ( atomic_list_concat(Missing, ' ', Text), format("~d lacks ~w~n", [Id, Text]) )).
section(clashes) :-
    forall(setof(Id, clash(Id, Slot, A, B), Ids),
           ( length(Ids, N), format("~w: ~w and ~w, ~d students~n", [Slot, A, B, N]) )).
section(pairings) :-
    findall(A-B, ( result(Id, A, _, _), result(Id, B, _, _), A @< B ), Together),
    empty_assoc(Empty),
    foldl(tally, Together, Empty, Counts),
    assoc_to_list(Counts, Pairs),
    transpose_pairs(Pairs, Ascending),
    reverse(Ascending, Descending),
    take(100, Descending, Top),
    forall(member(N-(A-B), Top), format("~w with ~w~t~d~26|~n", [A, B, N])).
section(arrears) :-
    findall(Major-Owed, ( student(Id, _, Major, _), balance(Id, Owed), Owed > 0 ), Debts),
    keysort(Debts, Sorted),
    group_pairs_by_key(Sorted, Groups),
    forall(member(Major-Amounts, Groups),
           ( sum_list(Amounts, Total), max_list(Amounts, Largest),
             format("~w~t~14|~t~2d~14+~t~2d~10+~n", [Major, Total, Largest]) )).

transcript(Id) :-
    full_name(Id, Name),
    average(Id, Average),
    format("~w (~d)~t~1f~46|~n", [Name, Id, Average]),
    forall(setof(C-M, result(Id, C, Term, M), Results),
           ( format("  term ~d~n", [Term]),
             forall(( member(Code-Mark, Results), course(Code, _, Credits, _), grade(Mark, Grade) ),
                    format("    ~w~t~d~16|~t~d~6+  ~a~n", [Code, Credits, Mark, Grade])) )).

by_merit(Order, A1-Id1, A2-Id2) :- compare(Order, A2-Id1, A1-Id2).

needs(Course, Needed) :- requires(Course, Direct), ( Needed = Direct ; needs(Direct, Needed) ).

missing(Id, Missing) :-
    aggregate_all(set(N), ( result(Id, C, _, _), needs(C, N) ), Needed),
    aggregate_all(set(C), passed(Id, C), Passed),
    ord_subtract(Needed, Passed, Missing).

clash(Id, Day/Hour, A, B) :-
    result(Id, A, Term, _), result(Id, B, Term, _), A @< B,
    meets(A, Day, Hour), meets(B, Day, Hour).

tally(Key, Counts0, Counts) :-
    ( get_assoc(Key, Counts0, N0) -> N is N0 + 1 ; N = 1 ),
    put_assoc(Key, Counts0, N, Counts).

balance(Id, Owed) :-
    aggregate_all(sum(Cr * 1200), ( result(Id, C, _, _), course(C, _, Cr, _) ), Fees),
    aggregate_all(sum(Cents), payment(Id, _, Cents), Paid),
    Owed is Fees - Paid.

summarise(Title) :-
    with_output_to(string(Text), ( heading(Title), section(Title) )),
    split_string(Text, "\n", "", Lines),
    length(Lines, Count),
    string_length(Text, Length),
    format("~w~t~14|~t~D~8+ lines~t~D~18+ characters~n", [Title, Count, Length]).

overview(Department) :-
    aggregate_all(count, student(_, _, Department, _), Students),
    findall(M, ( course(C, Department, _, _), result(_, C, _, M) ), Marks),
    statistics_of(Marks, Mean, _, _),
    aggregate_all(max(A, Id), ( student(Id, _, Department, _), average(Id, A) ), max(Top, Best)),
    full_name(Best, Name),
    format("~w~t~14|~t~d~5+~t~2f~8+~t~2f~8+  ~w~n", [Department, Students, Mean, Top, Name]).

main :-
    populate(3500),
    maplist(summarise, [transcripts, courses, honours, prerequisites, clashes, pairings, arrears]),
    forall(department(D), overview(D)).
