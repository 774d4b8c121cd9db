% Arithmetic as predicates, most of them from Quintus Prolog.
:- module(numbers, [
    divmod/4, pow/3, abs/2, truncate/2, floor/2, ceiling/2, round/2, sign/2, sqrt/2, sin/2, cos/2,
    tan/2, asin/2, acos/2, atan/2, atan2/3, log/2, log10/2, rational/3,
    nth_integer_root_and_remainder/4, float_class/2, current_arithmetic_function/1
]).

divmod(Dividend, Divisor, Quotient, Remainder) :-
    Quotient is Dividend div Divisor,
    Remainder is Dividend mod Divisor.

pow(Base, Exponent, Power) :- Power is Base ** Exponent.
abs(X, Y) :- Y is abs(X).
truncate(X, Y) :- Y is truncate(X).
floor(X, Y) :- Y is floor(X).
ceiling(X, Y) :- Y is ceiling(X).
round(X, Y) :- Y is round(X).
sign(X, Y) :- Y is sign(X).
sqrt(X, Y) :- Y is sqrt(X).
sin(X, Y) :- Y is sin(X).
cos(X, Y) :- Y is cos(X).
tan(X, Y) :- Y is tan(X).
asin(X, Y) :- Y is asin(X).
acos(X, Y) :- Y is acos(X).
atan(X, Y) :- Y is atan(X).
atan2(Y, X, Angle) :- Angle is atan2(Y, X).
log(X, Y) :- Y is log(X).
log10(X, Y) :- Y is log10(X).

rational(Number, Number, 1) :- integer(Number).

nth_integer_root_and_remainder(N, Integer, Root, Remainder) :-
    must_be(positive_integer, N),
    must_be(integer, Integer),
    (   Integer < 0, N mod 2 =:= 0 -> throw(error(evaluation_error(undefined), _))
    ;   abs(Integer) < 2 -> Root = Integer
    ;   Size is abs(Integer),
        Above is 1 << (msb(Size) // N + 1),
        root_below(Above, N, Size, Found),
        Root is sign(Integer) * Found
    ),
    Remainder is Integer - Root ^ N.

% Newton's method, which comes down to the root from above.
root_below(Guess, N, Integer, Root) :-
    Next is ((N - 1) * Guess + Integer // Guess ^ (N - 1)) // N,
    ( Next < Guess -> root_below(Next, N, Integer, Root) ; Root = Guess ).

float_class(Float, Class) :-
    must_be(float, Float),
    (   Float =:= 0 -> Class = zero
    ;   abs(Float) < 2.2250738585072014e-308 -> Class = subnormal
    ;   abs(Float) =< 1.7976931348623157e308 -> Class = normal
    ;   Float =:= Float -> Class = infinite
    ;   Class = nan
    ).

current_arithmetic_function(Qualified) :-
    strip_module(Qualified, _, Head),
    '$evaluables'(Indicators),
    (   var(Head) -> member(Name/Arity, Indicators), functor(Head, Name, Arity)
    ;   must_be(callable, Head), functor(Head, Name, Arity), memberchk(Name/Arity, Indicators)
    ).
