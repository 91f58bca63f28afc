:- module(vector, [add/3, dot/3, scale/3]).
:- use_module(library(apply), [maplist/3, maplist/4, foldl/5]).
add(A, B, C) :- maplist(sum, A, B, C).
sum(X, Y, Z) :- Z is X+Y.
dot(A, B, D) :- foldl([X,Y,S0,S]>>(S is S0+X*Y), A, B, 0, D).
scale(K, A, B) :- maplist(times(K), A, B).
times(K, X, Y) :- Y is K*X.
