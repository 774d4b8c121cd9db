% Help, and checking a program for calls that lead nowhere.
%
% Help reads docs/predicates.md, which is embedded. check/0 walks the body of every clause, and goes
% into each argument that the modes of a meta-predicate mark as a goal, closure or grammar body.
:- module(tools, [
    help/0, help/1, apropos/1, check/0, list_undefined/0, list_undefined/1, predicate_names/1,
    '$called'/3
]).

help :-
    format("help(append/3).  what a predicate does    apropos(list).  find one~n\c
            [file].          load a file              make.           reload what has changed~n\c
            why(Goal).       show a proof             why_not(Goal).  explain a failure~n\c
            trace(Goal).     step through a goal      halt.           leave~n\c
            After an answer, ; asks for another, w shows it whole, and Enter stops.~n").

% A line of the reference is "- `form`, `form`: sentence".
entry(Forms, Sentence) :-
    '$reference'(Text),
    split_string(Text, "\n", "", Lines),
    member(Line, Lines),
    string_concat("- `", Rest, Line),
    once(sub_string(Rest, Before, _, After, "`: ")),
    sub_string(Rest, 0, Before, _, Listed),
    sub_string(Rest, _, After, 0, Sentence),
    atomic_list_concat(Forms, '`, `', Listed).

% The arguments of a form are plain, so its commas can be counted. An operator is in brackets.
form_indicator(Form, Name/Arity) :-
    ( atom_concat(Plain, //, Form) -> Extra = 2 ; Plain = Form, Extra = 0 ),
    (   sub_atom(Plain, Before, _, After, '('), Before > 0
    ->  sub_atom(Plain, 0, Before, _, Written),
        sub_atom(Plain, _, After, 0, Arguments),
        split_string(Arguments, ",", "", Parts),
        length(Parts, Count)
    ;   Written = Plain,
        Count = 0
    ),
    ( atom_concat('''', Open, Written), atom_concat(Bare, '''', Open) -> true ; Bare = Written ),
    Name = Bare,
    Arity is Count + Extra.

help(Qualified) :-
    strip_module(Qualified, _, Topic),
    must_be(nonvar, Topic),
    ( Topic = Name/Arity -> true ; Topic = Name//Rules -> plus(Rules, 2, Arity) ; Name = Topic ),
    show(Form, form_indicator(Form, Name/Arity), _, Topic).

apropos(Word) :-
    must_be(atomic, Word),
    Test = ( member(Text, [Form, Sentence]), sub_atom_icasechk(Text, _, Word) ),
    show(Form, Test, Sentence, Word).

show(Form, Test, Sentence, Topic) :-
    findall(Shown-Sentence,
            (   entry(Forms, Sentence),
                findall(Form, ( member(Form, Forms), once(Test) ), Shown),
                Shown \== []
            ),
            Entries),
    (   Entries == []
    ->  format("There is no help on ~q. Try apropos(Word).~n", [Topic])
    ;   forall(member(Shown-Text, Entries),
               ( maplist(writeln, Shown), format("    ~w~n", [Text]) ))
    ).

predicate_names(Names) :-
    '$system_predicates'(System),
    findall(Name,
            (   ( member(Name/_, System) ; current_predicate(user:Name/_) ),
                \+ sub_atom(Name, 0, 1, _, $)
            ),
            All),
    sort(All, Names).

check :-
    findall(Place-Name/Arity,
            (   program_call(Place, Home:Goal),
                \+ '$describe'(Home:Goal, _, _),
                functor(Goal, Name, Arity)
            ),
            Calls),
    sort(Calls, Sorted),
    findall(Indicator, asserted(Indicator), Asserted),
    forall(( member(Place-Indicator, Sorted), \+ memberchk(Indicator, Asserted) ),
           (   '$exception_text'(error(existence_error(procedure, Indicator), _), Text),
               ( Place = '':_ -> '$report'(warning, none, Text) ; '$report'(warning, Place, Text) )
           )).

list_undefined :- check.
list_undefined(Options) :- must_be(list, Options), check.

program_call(Place, Goal) :-
    '$predicates'(_, _, Predicates),
    '$predicates'('$test', 3, Tests),
    append([[user:'$main'/0], Predicates, Tests], All),
    member(Module:Name/Arity, All),
    functor(Head, Name, Arity),
    '$clause'(Module:Head, Body, Place),
    acyclic_term(Body),
    '$called'(Body, Module, Goal).

% A predicate that the program asserts will be there when it is needed.
asserted(Name/Arity) :-
    program_call(_, Module:Goal),
    Goal =.. [Change, Qualified],
    memberchk(Change, [assert, asserta, assertz, retractall]),
    strip_module(Module:Qualified, _, Clause),
    callable(Clause),
    ( Clause = (Added :- _) -> true ; Added = Clause ),
    callable(Added),
    functor(Added, Name, Arity).

% Called is the body itself, or any goal inside it, with its module.
'$called'(Body, Outer, Called) :-
    strip_module(Outer:Body, Module, Goal),
    callable(Goal),
    Goal \= _:_,
    (   Called = Module:Goal
    ;   goal_argument(Module, Goal, Argument, Mode),
        strip_module(Module:Argument, Home, Plain),
        callable(Plain),
        Plain \= _:_,
        as_goal(Mode, Plain, Inner),
        '$called'(Inner, Home, Called)
    ).

goal_argument(Module, Goal, Argument, Mode) :-
    '$meta_modes'(Module, Goal, Modes),
    (   Goal =.. [>>, Head, Argument|Given], Modes = [_, :|_]
    ->  % No mode can say it: a lambda's body gains the arguments that its parameters leave over.
        ( subsumes_term(_/_, Head) -> Head = _/Parameters ; Parameters = Head ),
        ( is_list(Parameters) -> length(Parameters, Taken) ),
        length(Given, Count),
        Mode is max(Count - Taken, 0)
    ;   nth1(Position, Modes, Mode),
        arg(Position, Goal, Argument)
    ).

as_goal(^, Goal, Goal).
as_goal(//, Body, Goal) :-
    '$fails_on_error'(dcg_translate_rule((x --> Body), (_ :- Goal))).
as_goal(Count, Closure, Goal) :-
    integer(Count),
    length(Extra, Count),
    Closure =.. Parts,
    append(Parts, Extra, All),
    Goal =.. All.
