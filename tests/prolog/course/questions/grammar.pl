:- module(grammar, [parse/2]).
:- use_module(lexicon).

parse(Text, Meaning) :-
    string_lower(Text, Low), split_string(Low, " ", "?.", Ss), maplist(word, Ss, Ws),
    phrase(sentence(Meaning), Ws), !.
word(S, A) :- atom_string(A, S).

sentence(which(X, G)) --> [who], !, vp(X, G).
sentence(check(G)) --> np(X, P, G), vp(X, P).
np(X, P, P) --> name(X).
np(X, P, forall(N, P)) --> [every], noun(X, N).
np(X, P, (N, P)) --> [a], noun(X, N).
vp(X, G) --> verb(X-Y, P), np(Y, P, G).
