% Signals: as throw/1 and catch/3, but the sender goes on after the handler has run.
%
% The handlers in force are a list in a global variable, innermost first.
:- module(intercept, [
    intercept/3, intercept/4, intercept_all/4, nb_intercept_all/4, send_signal/1,
    send_silent_signal/1
]).
:- meta_predicate intercept(0, ?, 0), intercept(0, ?, 1, ?), intercept_all(?, 0, ?, -),
    nb_intercept_all(?, 0, ?, -).

handlers(Handlers) :- ( nb_current('$intercepts', Found) -> Handlers = Found ; Handlers = [] ).

with_handlers(Handlers, Goal) :-
    handlers(Outer),
    b_setval('$intercepts', Handlers),
    call(Goal),
    b_setval('$intercepts', Outer).

intercept(Goal, Ball, Handler) :- intercept(Goal, Ball, without_argument(Handler), []).

without_argument(Goal, _) :- call(Goal).

intercept(Goal, Ball, Handler, Argument) :-
    handlers(Outer),
    with_handlers([handler(Ball, Handler, Argument)|Outer], Goal).

intercept_all(Template, Goal, Ball, List) :-
    Seen = seen([]),
    intercept(Goal, Ball, noted(Template), Seen),
    arg(1, Seen, Backwards),
    reverse(Backwards, List).

noted(Item, Seen) :- arg(1, Seen, Items), setarg(1, Seen, [Item|Items]).

% Each item is stored in the open end of the one before, so that none is copied twice.
nb_intercept_all(Template, Goal, Ball, List) :-
    First = link(none, end),
    intercept(Goal, Ball, stored(Template), last(First)),
    items_after(First, List).

stored(Item, Last) :-
    arg(1, Last, Link),
    nb_setarg(2, Link, link(Item, end)),
    arg(2, Link, Next),
    nb_linkarg(1, Last, Next).

items_after(link(_, Next), Items) :-
    ( Next = link(Item, _) -> Items = [Item|More], items_after(Next, More) ; Items = [] ).

send_signal(Signal) :- send(Signal, throw(error(unintercepted_signal(Signal), _))).
send_silent_signal(Signal) :- send(Signal, true).

% A handler's own signals go to the handlers outside it.
send(Signal, Otherwise) :-
    handlers(Handlers),
    (   append(_, [handler(Ball, Handler, Argument)|Outer], Handlers),
        copy_term(Ball-Handler, Signal-Copy)
    ->  with_handlers(Outer, call(Copy, Argument))
    ;   call(Otherwise)
    ).
