:- module(lexicon, [noun//2, verb//2, name//1]).

noun(X, G) --> [W], { word(W, noun, P), G =.. [P, X] }.
verb(X-Y, G) --> [W], { word(W, verb, P), G =.. [P, X, Y] }.
name(N) --> [N], { word(N, name, _) }.

word(student, noun, student).  word(course, noun, course).
word(takes, verb, takes).      word(teaches, verb, teaches).
word(N, name, N) :- member(N, [ann, bo, kay, logic, algebra]).
