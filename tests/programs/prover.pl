% A tableau prover with operators of its own, term expansion and conditional compilation.
:- encoding(utf8).
:- op(300, fy, ¬), op(400, xfy, [∧, &]), op(500, xfy, ∨), op(600, xfy, →).
:- discontiguous rule/2, formula/2.

term_expansion(axiom(F), [formula(N, F)]) :- gensym(théorème, N).

:- if(current_op(_, _, →)).
rule(A → B, [[¬A], [B]]).
rule(¬(A → B), [[A, ¬B]]).
:- else.
rule(_, _) :- throw(no_arrow).
:- endif.
axiom(p → q → p).
rule(¬ ¬A, [[A]]).
rule(A ∧ B, [[A, B]]).
rule(A ∨ B, [[A], [B]]).
axiom((p → q) ∧ ¬q → ¬p).
axiom(p ∨ q → p).
rule(¬(A ∧ B), [[¬A], [¬B]]).
rule(¬(A ∨ B), [[¬A, ¬B]]).

open_branch(Branch, _) :- member(¬A, Branch), memberchk(A, Branch), !, fail.
open_branch(Branch, Model) :-
    select(F, Branch, Rest), rule(F, Cases), !,
    nb_getval(steps, N), succ(N, M), nb_setval(steps, M),
    member(Case, Cases), append(Case, Rest, Next), open_branch(Next, Model).
open_branch(Branch, Model) :- sort(Branch, Model).

:- set_prolog_flag(double_quotes, chars).
greeting --> "hi", ( " " | "," ), name.
name --> [C], { char_type(C, alpha) }, ( name | [] ).

main :-
    forall(formula(Name, F),
           ( nb_setval(steps, 0),
             ( open_branch([¬F], M) -> R = fails_for(M) ; R = valid ),
             nb_getval(steps, N),
             format('~w: ~w is ~q after ~d steps~n', [Name, F, R, N]) )),
    ( phrase(greeting, "hi you") -> writeq("ok") ; true ), nl,
    catch(atom_length(_, _), error(E, _), (write_canonical(E), nl)),
    dif(X, a), member(X, [a, b]), write_term([X, 'Y', 1-(2-3)], [quoted(true)]), nl.
