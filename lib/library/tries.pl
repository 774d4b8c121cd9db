% Maps whose keys are terms up to renaming, and which outlast backtracking. SWI-Prolog calls them
% tries. Here they are facts, which are found by the hash of the key.
:- module(tries, [
    trie_new/1, trie_destroy/1, is_trie/1, current_trie/1, trie_insert/2, trie_insert/3,
    trie_update/3, trie_lookup/3, trie_delete/3, trie_gen/2, trie_gen/3, trie_property/2
]).

% entry(Hash, Trie, Key, Value, Serial), where Serial tells an entry from one that only unifies.
:- dynamic exists/1, entry/5.

trie_new(Trie) :-
    next_number(Number, exists(Number)),
    Trie = '$trie'(Number),
    assertz(exists(Number)).
current_trie('$trie'(Number)) :- exists(Number).
is_trie(Term) :- ground(Term), current_trie(Term).

% Restoring a saved state winds the flag back, and leaves the tries.
next_number(Number, InUse) :- repeat, flag('$trie', Number, Number + 1), \+ InUse, !.

number_of(Trie, Number) :-
    (   is_trie(Trie) -> arg(1, Trie, Number)
    ;   must_be(nonvar, Trie), Trie = '$trie'(_) -> existence_error(trie, Trie)
    ;   type_error(trie, Trie)
    ).

trie_destroy(Trie) :-
    number_of(Trie, Number),
    retractall(entry(_, Number, _, _, _)),
    retractall(exists(Number)).

% Entry is the fact for Key. Its last two arguments stay unbound if there is none.
entry_for(Trie, Key, entry(Hash, Number, Key, Value, Serial)) :-
    number_of(Trie, Number),
    '$hash'(Key, 0, Hash),
    ignore(( entry(Hash, Number, Stored, Value, Serial), Stored =@= Key )).

add(entry(Hash, Number, Key, _, _), Value) :-
    next_number(Serial, entry(Hash, _, _, _, Serial)),
    assertz(entry(Hash, Number, Key, Value, Serial)).

remove(entry(Hash, _, _, _, Serial)) :- retractall(entry(Hash, _, _, _, Serial)).

is_stored(entry(_, _, _, Value, Serial), Value) :- nonvar(Serial).

trie_insert(Trie, Key) :- trie_insert(Trie, Key, []).

trie_insert(Trie, Key, Value) :-
    entry_for(Trie, Key, Entry),
    (   is_stored(Entry, Old) -> Old \=@= Value, permission_error(modify, trie_key, Key)
    ;   add(Entry, Value)
    ).

trie_update(Trie, Key, Value) :-
    entry_for(Trie, Key, Entry),
    ( is_stored(Entry, _) -> remove(Entry) ; true ),
    add(Entry, Value).

trie_lookup(Trie, Key, Value) :- entry_for(Trie, Key, Entry), is_stored(Entry, Value).
trie_delete(Trie, Key, Value) :-
    entry_for(Trie, Key, Entry), is_stored(Entry, Value), remove(Entry).
trie_gen(Trie, Key) :- trie_gen(Trie, Key, _).
trie_gen(Trie, Key, Value) :- number_of(Trie, Number), entry(_, Number, Key, Value, _).

trie_property(Trie, value_count(Count)) :-
    current_trie(Trie),
    aggregate_all(count, trie_gen(Trie, _), Count).
