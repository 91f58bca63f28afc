% All the parses of ambiguous sentences, by a grammar with agreement and several thousand words.
:- dynamic(word/3).
sentence(s(S, P)) --> noun_phrase(N, S), verb_phrase(N, P).
sentence(and(s(S, P), R)) --> noun_phrase(N, S), verb_phrase(N, P), [and], sentence(R).
noun_phrase(N, np(D, A, H, M)) --> determiner(N, D), adjectives(A), lexical(noun, N, H), modifiers(N, M).
noun_phrase(one, name(H)) --> lexical(name, one, H).
noun_phrase(many, np(none, A, H, M)) --> adjectives(A), lexical(noun, many, H), modifiers(many, M).
determiner(_, the) --> [the].
determiner(one, a) --> [a].
determiner(one, every) --> [every].
determiner(many, some) --> [some].
adjectives([A|As]) --> lexical(adjective, _, A), adjectives(As).
adjectives([]) --> [].
modifiers(N, [P|Ms]) --> place(P), modifiers(N, Ms).
modifiers(N, [that(P)]) --> [that], verb_phrase(N, P).
modifiers(_, []) --> [].
place(pp(W, O)) --> [W], { preposition(W) }, noun_phrase(_, O).
places([P|Ps]) --> place(P), places(Ps).
places([]) --> [].
verb_phrase(N, vp(V, O, Ps)) --> lexical(verb, N, V), noun_phrase(_, O), places(Ps).
verb_phrase(N, vp(V, Ps)) --> lexical(verb, N, V), places(Ps).
lexical(Kind, N, W) --> [W], { word(W, Kind, N) }.
preposition(in).  preposition(on).  preposition(with).  preposition(near).  preposition(under).
lexicon :- between(1, 600, I), member(P-K-N, [n-noun-one, ns-noun-many, v-verb-many, vs-verb-one, j-adjective-any, k-name-one]),
    number_codes(I, Cs), atom_codes(A, Cs), atom_concat(P, A, W), assertz(word(W, K, N)), fail.
lexicon.
text([the, j1, j2, n3, that, vs4, some, ns5, in, a, n6, vs7, k8, with, the, j9, ns10, near, every, n11, on, ns12, and,
      j13, ns14, v15, the, n16, under, a, n17, with, k18]).
bench(N) :- lexicon, text(Ws), findall(x, (between(1, 300, _), phrase(sentence(_), Ws)), L), length(L, N).
