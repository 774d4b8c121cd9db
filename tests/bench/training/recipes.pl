% An ambiguous grammar of cooking orders, with agreement: finds every parse.
work(Count) :-
    Words = [stir,the,hot,sauce,in,a,pan,with,two,small,eggs,and,pour,it,on,the,rice,in,the,bowls],
    findall(Tree, orders(Tree, Words, []), Trees),
    length(Trees, Count).

orders(Tree) --> order(First), sequel(First, Tree).

sequel(First, then(First, Rest)) --> [and], orders(Rest).
sequel(Tree, Tree) --> [].

order(do(Verb, Object, Manner)) --> word(verb, Verb, _), thing(Object, _), places(Manner).

thing(ref(Word), Number) --> word(pronoun, Word, Number).
thing(thing(Article, Qualities, Noun, Places), Number) -->
    word(article, Article, Number), qualities(Qualities), word(noun, Noun, Number), places(Places).
thing(stuff(Qualities, Noun), mass) --> qualities(Qualities), word(noun, Noun, mass).

qualities([]) --> [].
qualities([Q|Qs]) --> word(adjective, Q, _), qualities(Qs).

places([]) --> [].
places([place(How, Thing)|Places]) --> word(preposition, How, _), thing(Thing, _), places(Places).

word(Kind, Root, Number) --> [Word], { lexicon(Word, Kind, Root, Number) }.

lexicon(stir, verb, stir, none).          lexicon(pour, verb, pour, none).
lexicon(the, article, definite, _).       lexicon(a, article, some, one).
lexicon(two, article, 2, many).           lexicon(it, pronoun, it, one).
lexicon(hot, adjective, hot, none).       lexicon(small, adjective, small, none).
lexicon(sauce, noun, sauce, mass).        lexicon(sauce, noun, sauce, one).
lexicon(pan, noun, pan, one).             lexicon(pan, verb, pan, none).
lexicon(eggs, noun, egg, many).           lexicon(rice, noun, rice, mass).
lexicon(bowls, noun, bowl, many).         lexicon(in, preposition, in, none).
lexicon(with, preposition, with, none).   lexicon(on, preposition, on, none).
