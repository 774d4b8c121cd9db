% Backtracking search: gives each course a teacher, a room and an hour, with no clash.
work(Count) :-
    findall(Plan, plan([logic,algebra,optics,latin], [], Plan), Plans),
    length(Plans, Count).

plan([], Plan, Plan).
plan([Course|Courses], Plan0, Plan) :-
    teaches(Teacher, Course),
    free(Teacher, Hour),
    \+ element(class(_, Teacher, _, Hour), Plan0),
    suits(Course, Room),
    \+ element(class(_, _, Room, Hour), Plan0),
    apart(Plan0, Course, Hour),
    plan(Courses, [class(Course, Teacher, Room, Hour)|Plan0], Plan).

element(X, [X|_]).
element(X, [_|Xs]) :- element(X, Xs).

suits(Course, Room) :- course(Course, Pupils, Needs), room(Room, Seats, Has), Seats >= Pupils,
    provided(Needs, Has).

provided([], _).
provided([Need|Needs], Has) :- element(Need, Has), !, provided(Needs, Has).

apart([], _, _).
apart([class(Other, _, _, Then)|Plan], Course, Hour) :-
    ( share_pupils(Course, Other) -> Then \== Hour ; true ),
    apart(Plan, Course, Hour).

share_pupils(A, B) :- year(A, Year), year(B, Year).

year(logic, first).    year(algebra, first).  year(optics, second).  year(latin, second).

teaches(t1, logic).    teaches(t1, algebra).  teaches(t2, algebra).  teaches(t2, optics).
teaches(t3, latin).    teaches(t3, logic).

free(t1, at(mon, 9)).  free(t1, at(mon, 11)). free(t1, at(tue, 9)).
free(t2, at(mon, 9)).  free(t2, at(tue, 9)).
free(t3, at(mon, 11)). free(t3, at(tue, 9)).

course(logic, 30, [board]).
course(algebra, 60, [board, screen]).
course(optics, 15, [bench, blinds]).
course(latin, 12, []).

room(hall, 120, [screen, board]).
room(laboratory, 20, [board, blinds, bench]).
room(annex, 35, [board]).
