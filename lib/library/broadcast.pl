% Telling whoever listens, without knowing who does.
:- module(broadcast, [
    broadcast/1, broadcast_request/1, listen/2, listen/3, listening/3, unlisten/1, unlisten/2,
    unlisten/3
]).
:- meta_predicate listen(?, 0), listen(?, ?, 0), unlisten(?, ?, 0).
:- dynamic channel/4.

broadcast(Term) :- forall(broadcast_request(Term), true).

broadcast_request(Term) :- channel(Term, _, Module, Goal), call(Module:Goal).

listen(Template, Qualified) :-
    strip_module(Qualified, Module, _),
    listen(Module, Template, Qualified).

listen(Listener, Template, Qualified) :-
    strip_module(Qualified, Module, Goal),
    (   channel(T, L, Module, G), L-T-G =@= Listener-Template-Goal
    ->  true
    ;   assertz(channel(Template, Listener, Module, Goal))
    ).

listening(Listener, Template, Module:Goal) :- channel(Template, Listener, Module, Goal).

unlisten(Listener) :- unlisten(Listener, _).
unlisten(Listener, Template) :- retractall(channel(Template, Listener, _, _)).

unlisten(Listener, Template, Qualified) :-
    strip_module(Qualified, Module, Goal),
    retractall(channel(Template, Listener, Module, Goal)).
