% What only the text of a source can tell: the names of a clause's variables, and the lines of its
% end, its cuts and its goals. The loader keeps that text if the flag keep_source is true. Without
% it, the names are letters and every line is the clause's first.
:- module(source_text, [
    '$source_text'/2, '$last_line'/2, '$cut_line'/4, '$source_names'/4, '$written_goal'/4
]).

:- dynamic scanned/2,  % scanned(File, Text)
           span/5.     % span(FirstLine, File, LastLine, ClauseText, CutLines)

'$source_text'(File, Text) :-
    atom_concat('$source ', File, Key),
    nb_current(Key, Text),
    Text \== "".

% Each clause that starts on a line.
span_at(File:First, Last, Clause, Cuts) :-
    '$source_text'(File, Text),
    ( scanned(File, Text) -> true ; scan(File, Text) ),
    span(First, File, Last, Clause, Cuts).

scan(File, Text) :-
    retractall(scanned(File, _)),
    retractall(span(_, File, _, _, _)),
    '$clause_spans'(Text, Spans),
    forall(member(span(First, Last, Clause, Cuts), Spans),
           assertz(span(First, File, Last, Clause, Cuts))),
    assertz(scanned(File, Text)).

'$last_line'(File:First, Last) :-
    aggregate_all(max(Line), ( Line = First ; span_at(File:First, Line, _, _) ), Last).

% The line of the Nth of the Count cuts in a clause.
'$cut_line'(File:First, N, Count, Line) :-
    (   span_at(File:First, _, _, Cuts), length(Cuts, Count), nth1(N, Cuts, Found)
    ->  Line = Found
    ;   Line = First
    ).

% Each goal in a clause's body that Goal may be a call of. Shared has what the call gave to those of
% its variables that the rest of the clause has too.
'$written_goal'(File:First, Goal, Line, Shared) :-
    functor(Goal, Name, _),
    span_at(File:First, _, Text, _),
    clause_in(Text, Head, Body, _),
    phrase(named(Name, Head), InHead),
    phrase(named(Name, Body), InBody),
    '$name_lines'(Text, Name, Offsets),
    % An expansion may have added goals of this name, and then the two do not pair up.
    (   same_length(InHead, OfHead), append(OfHead, OfBody, Offsets), same_length(InBody, OfBody)
    ->  true
    ;   findall(0, member(_, InBody), OfBody)
    ),
    pairs_keys_values(Pairs, InBody, OfBody),
    member(Written-Offset, Pairs),
    \+ Written \= Goal,
    term_variables(Written, Variables),
    exclude(only_in(Written, Head-Body), Variables, Shared),
    unify_with_occurs_check(Written, Goal),
    Line is First + Offset.

% The subterms that have a name, in the order of the text.
named(Name, Term) -->
    (   { callable(Term), Term =.. [Own|Arguments] }
    ->  ( { Own == Name } -> [Term] ; [] ),
        foldl(named(Name), Arguments)
    ;   []
    ).

only_in(Part, Whole, Variable) :-
    occurrences_of_var(Variable, Part, Count),
    occurrences_of_var(Variable, Whole, Count).

% Name = Variable for the variables of a fresh copy of a clause. One that was written `_` has the
% name '_', and one that a grammar rule or an expansion added has none.
'$source_names'(Origin, Head, Body, Names) :-
    (   \+ ground(Head-Body),
        ( Exactly = true ; Exactly = false ),
        written_clause(Origin, WrittenHead, WrittenBody, Written),
        WrittenHead =@= Head,
        ( Exactly == true -> WrittenBody =@= Body ; true )
    ->  phrase(aligned(WrittenHead-WrittenBody, Head-Body), Pairs),
        term_variables(Head-Body, Variables),
        convlist(written_name(Pairs, Written), Variables, Names)
    ;   Names = []
    ).

written_clause(Origin, Head, Body, Names) :-
    span_at(Origin, _, Text, _),
    clause_in(Text, Head, Body, Names).

clause_in(Text, Head, Body, Names) :-
    '$fails_on_error'(atom_to_term(Text, Term, Named)),
    term_variables(Term, Variables),
    maplist(name_or_anonymous(Named), Variables, Names),
    nonvar(Term),
    ( Term = (_ --> _) -> '$fails_on_error'(dcg_translate_rule(Term, Clause)) ; Clause = Term ),
    (   Clause = (Qualified :- Body) -> true
    ;   Clause = '=>'(Left, Right)
    ->  ( nonvar(Left), Left = (Qualified, Guard) -> true ; Qualified = Left, Guard = true ),
        Body = '$rule_body'(Guard, Right)
    ;   Qualified = Clause, Body = true
    ),
    strip_module(Qualified, _, Head).

name_or_anonymous(Named, Variable, Name = Variable) :-
    ( member(Name = Other, Named), Other == Variable -> true ; Name = '_' ).

% Written-Stored for the variables that stand in the same place, wherever the terms have one shape.
aligned(Written, Stored) -->
    (   { var(Written), var(Stored) }
    ->  [Written-Stored]
    ;   { compound(Written), compound(Stored),
          Written =.. [Name|Lefts], Stored =.. [Name|Rights], same_length(Lefts, Rights) }
    ->  foldl(aligned, Lefts, Rights)
    ;   []
    ).

written_name(Pairs, Names, Variable, Name = Variable) :-
    once(( member(Written-Stored, Pairs), Stored == Variable )),
    once(( member(Name = Other, Names), Other == Written )).
