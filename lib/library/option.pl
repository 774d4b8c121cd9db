% Lists of options, each Name(Value) or Name = Value.
:- module(option, [
    option/2, option/3, select_option/3, select_option/4, merge_options/3, meta_options/3
]).
:- meta_predicate meta_options(1, :, -).

option(Option, Options) :- select_option(Option, Options, _).

option(Option, Options, Default) :- select_option(Option, Options, _, Default).

select_option(Option, Options, Rest) :- given(Option, Options, Found, Rest), Option = Found.

select_option(Option, Options, Rest, Default) :-
    (   given(Option, Options, Found, Others)
    ->  Option-Rest = Found-Others
    ;   arg(1, Option, Default),
        Rest = Options
    ).

given(Option, Options, Found, Rest) :-
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    (   selectchk(Found, Options, Rest)
    ->  true
    ;   Found =.. [Name, Value],
        selectchk(Name=Value, Options, Rest)
    ).

merge_options(New, Old, Merged) :-
    maplist(canonical, New, News),
    maplist(canonical, Old, Olds),
    (   News == [] -> Merged = Olds
    ;   Olds == [] -> Merged = News
    ;   exclude(is_named_in(News), Olds, Kept),
        append(News, Kept, All),
        sort(All, Merged)
    ).

canonical(Given, Option) :-
    must_be(nonvar, Given),
    ( Given = (Name = Value) -> Option =.. [Name, Value] ; Option = Given ).

is_named_in(Options, Option) :- given(Option, Options, _, _).

meta_options(IsMeta, Qualified, Options) :-
    strip_module(Qualified, Module, Given),
    maplist(qualified(IsMeta, Module), Given, Options).

qualified(IsMeta, Module, Given, Option) :-
    (   Given = (Name = Value), call(IsMeta, Name) -> Option = (Name = Module:Value)
    ;   Given =.. [Name, Value], call(IsMeta, Name) -> Option =.. [Name, Module:Value]
    ;   Option = Given
    ).
