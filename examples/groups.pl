% Access rules over groups that contain each other. Without tabling, within/2 would never end.
:- dynamic (part_of/2, member_of/2) as incremental.
:- table (within/2, may/2, steps(_, _, min)) as incremental.

member_of(ana, interns).
member_of(bo, staff).

part_of(interns, developers).
part_of(developers, operators).
part_of(operators, developers).
part_of(developers, staff).

grant(staff, read_wiki).
grant(operators, deploy).

within(Group, Outer) :- within(Group, Middle), part_of(Middle, Outer).
within(Group, Outer) :- part_of(Group, Outer).

may(User, Right) :-
    member_of(User, Own),
    ( Group = Own ; within(Own, Group) ),
    grant(Group, Right).

% The length of the shortest chain from one group to another.
steps(Group, Outer, 1) :- part_of(Group, Outer).
steps(Group, Outer, N) :- steps(Group, Middle, M), part_of(Middle, Outer), N is M + 1.
