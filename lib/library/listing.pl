% Clauses as text, laid out as SWI-Prolog does it.
%
% A body has one goal on each line. Indent is the column where the current goal starts, and Names
% has the names of the clause's variables. A meta-call is broken over several lines if it is too
% long, or if a goal among its arguments is a control construct.
:- module(listing, [
    listing/0, listing/1, listing/2, portray_clause/1, portray_clause/2, portray_clause/3
]).
:- meta_predicate listing(:), listing(:, +).

listing :- forall(current_predicate(user:Name/Arity), list_predicate(user, Name, Arity)).

listing(Qualified) :-
    strip_module(Qualified, Module, Spec),
    must_be(nonvar, Spec),
    (   is_list(Spec)
    ->  forall(member(One, Spec), listing(Module:One))
    ;   (   Spec = Name/Arity -> true
        ;   Spec = Name//Rules -> plus(Rules, 2, Arity)
        ;   must_be(atom, Spec), Name = Spec
        ),
        findall(Name/Arity, current_predicate(Module:Name/Arity), Found),
        sort(Found, Indicators),
        forall(member(N/A, Indicators), list_predicate(Module, N, A))
    ).

listing(Qualified, Options) :- must_be(list, Options), listing(Qualified).

list_predicate(Module, Name, Arity) :-
    functor(Head, Name, Arity),
    ( '$describe'(Module:Head, Home, Properties) -> true ; Home = Module, Properties = [] ),
    ( Home == Module -> Shown = Name/Arity ; Shown = Home:Name/Arity ),
    intersection([thread_local, dynamic, multifile], Properties, Kinds),
    forall(member(Kind, Kinds), format(":- ~w ~q.~n", [Kind, Shown])),
    ( Kinds == [] -> true ; nl ),
    findall(File, ( '$clause'(Home:Head, Body, File:_), \+ ground(Head-Body) ), Places),
    sort(Places, Files),
    findall(Source, ( member(File, Files), source_clause(File, Head, Source) ), Sources),
    forall(( '$clause'(Home:Head, Body, _), '$written_clause'(Head, Body, Clause) ),
           list_clause(Clause, Sources)),
    nl.

% Variables keep the names that they have in the file, if it can still be read.
list_clause(Clause, Sources) :-
    current_output(Stream),
    (   \+ ground(Clause), member(Written-Names, Sources), Written =@= Clause
    ->  Written = Clause,
        term_variables(Clause, Variables),
        maplist(source_name(Names), Variables, AllNames),
        write_clause(Clause, out(Stream, AllNames))
    ;   portray_clause(Stream, Clause)
    ).

source_name(Names, Variable, Name=Variable) :-
    ( member(Name=Named, Names), Named == Variable -> true ; Name = '_' ).

source_clause(File, Head, Clause-Names) :-
    '$fails_on_error'(( exists_file(File), open(File, read, In) )),
    call_cleanup(source_term(In, Term, Names), close(In)),
    nonvar(Term),
    ( ( Term = (_ :- _) ; Term = (_ => _) ) -> Clause = Term ; Clause = (Term :- true) ),
    Names \== [],
    arg(1, Clause, Left),
    ( subsumes_term(Head, Left) -> true ; subsumes_term((Head, _), Left) ).

source_term(In, Term, Names) :-
    repeat,
    Read = catch(read_term(In, Term, [variable_names(Names)]), error(syntax_error(_), _), true),
    (   '$fails_on_error'(Read), Term \== end_of_file
    ->  nonvar(Names)  % a clause with a syntax error is passed over
    ;   !,
        fail
    ).

portray_clause(Clause) :- current_output(Stream), portray_clause(Stream, Clause).

portray_clause(Stream, Clause) :-
    '$name_variables'(Clause, Names),
    write_clause(Clause, out(Stream, Names)).

portray_clause(Stream, Clause, Options) :-
    option(variable_names(Given), Options, []),
    \+ \+ (   maplist(bind_to_name, Given),
              portray_clause(Stream, Clause)
          ).

bind_to_name(Name = Variable) :- ignore(Variable = '$VAR'(Name)).

write_clause(Clause, out(Stream, Names)) :-
    with_output_to(string(Text), laid_out(Clause, Names)),
    ( sub_string(Text, _, 1, 0, Last), char_type(Last, prolog_symbol) -> Gap = " " ; Gap = "" ),
    format(Stream, "~w~w.~n", [Text, Gap]).

laid_out(Clause, Names) :-
    (   ( var(Clause) ; cyclic_term(Clause) )
    ->  term(Clause, 1200, Names)
    ;   clause_text(Clause, Names)
    ).

clause_text((Head :- Body), Names) :- Body == true, !,
    term(Head, 1199, Names).
clause_text(Rule, Names) :-
    Rule =.. [Neck, Head, Body],
    ( Neck == (=>) -> current_op(1200, xfx, =>) ; memberchk(Neck, [:-, -->]) ), !,
    term(Head, 1199, Names),
    format(" ~w", [Neck]),
    new_line(4),
    body(Body, 4, Names).
clause_text((:- Body), Names) :- !,
    write(":- "),
    body(Body, 3, Names).
clause_text(Fact, Names) :-
    term(Fact, 1200, Names).

new_line(Indent) :- nl, tab(Indent).

term(Term, Priority, Names) :-
    write_term(Term, [quoted(true), numbervars(true), spacing(next_argument), priority(Priority),
                      variable_names(Names)]).

% A bar is not always an operator, so it is written as any other meta-call.
is_construct(Goal) :- '$is_control_construct'(Goal), Goal \= '|'(_, _).
is_conjunction(Goal) :- nonvar(Goal), Goal = (_, _).
is_branch(Goal) :- \+ is_conjunction(Goal), is_construct(Goal).
is_plain(Goal) :- nonvar(Goal), \+ is_construct(Goal), Goal \= (\+ _), \+ is_meta_call(Goal).

body(Goal, Indent, Names) :-
    (   var(Goal)
    ->  term(Goal, 999, Names)
    ;   Goal = (First, Rest)
    ->  body(First, Indent, Names),
        write(","),
        new_line(Indent),
        body(Rest, Indent, Names)
    ;   is_branch(Goal)
    ->  write("(   "),
        branches(Goal, Indent, Names),
        new_line(Indent),
        write(")")
    ;   Goal = (\+ Negated)
    ->  write("\\+ "),
        Inner is Indent + 3,
        (   is_plain(Negated)
        ->  wrapped(Negated, Inner, Names)
        ;   enclosed(Negated, Inner, Names)
        )
    ;   Goal = {Inside}
    ->  bracketed("{", Inside, "}", Indent, Names)
    ;   is_meta_call(Goal)
    ->  (   sub_goal(Goal, Called), is_construct(Called)
        ->  stacked(Goal, Indent, Names)
        ;   wrapped(Goal, Indent, Names)
        )
    ;   term(Goal, 999, Names)
    ).

branches(Goal, Indent, Names) :-
    Inner is Indent + 4,
    (   is_branch(Goal)
    ->  Goal =.. [Operator, Left, Right],
        (   Operator == (;), \+ subsumes_term((_ ; _), Left)
        ->  branches(Left, Indent, Names)
        ;   body(Left, Inner, Names)
        ),
        new_line(Indent),
        format("~|~w~t~4+", [Operator]),
        (   Operator \== (;), subsumes_term((_ ; _), Right)
        ->  body(Right, Inner, Names)
        ;   branches(Right, Indent, Names)
        )
    ;   body(Goal, Inner, Names)
    ).

enclosed(Goal, Indent, Names) :-
    (   is_conjunction(Goal)
    ->  bracketed("(", Goal, ")", Indent, Names)
    ;   body(Goal, Indent, Names)
    ).

bracketed(Open, Goal, Close, Indent, Names) :-
    format("~w ", [Open]),
    Inner is Indent + 2,
    body(Goal, Inner, Names),
    new_line(Indent),
    write(Close).

is_meta_call(Goal) :-
    compound(Goal),
    functor(Goal, Name, _),
    ( takes_data(Name) -> true ; '$meta_modes'(user, Goal, _) ).

sub_goal(Goal, Called) :-
    '$meta_modes'(user, Goal, Modes),
    nth1(Position, Modes, Mode),
    integer(Mode),
    arg(Position, Goal, Called).

% These call nothing, but are wrapped like meta-calls.
takes_data(Name) :- memberchk(Name, [format, assert, asserta, assertz, retract, retractall]).

% A meta-call that would pass column 80 has one argument on each line, and so on within those.
wrapped(Term, Indent, Names) :-
    with_output_to(string(Text), term(Term, 999, Names)),
    string_length(Text, Length),
    (   ( Indent + Length =< 80 ; \+ compound(Term) )
    ->  write(Text)
    ;   is_list(Term)
    ->  write("[ "),
        Inner is Indent + 2,
        arguments(Term, Inner, Names),
        new_line(Indent),
        write("]")
    ;   functor(Term, Name, _),
        \+ memberchk(Name, ['.', {}]),
        \+ current_op(_, _, Name)
    ->  stacked(Term, Indent, Names)
    ;   write(Text)
    ).

stacked(Term, Indent, Names) :-
    Term =.. [Name|Arguments],
    format(string(Start), "~q(", [Name]),
    write(Start),
    string_length(Start, Length),
    Inner is Indent + Length,
    arguments(Arguments, Inner, Names),
    write(")").

arguments([Term|Others], Indent, Names) :-
    ( is_construct(Term) -> enclosed(Term, Indent, Names) ; wrapped(Term, Indent, Names) ),
    (   Others == []
    ->  true
    ;   write(","),
        new_line(Indent),
        arguments(Others, Indent, Names)
    ).
