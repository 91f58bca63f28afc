:- module(matrix, [add/3, mul/3, power/3]).
:- use_module(library(clpfd), [transpose/2]).
:- use_module(vector, except([add/3])).
add(A, B, C) :- maplist(vector:add, A, B, C).
mul(A, B, C) :- transpose(B, T), maplist(times(T), A, C).
times(T, Row, R) :- maplist(dot(Row), T, R).
power(M, 1, M) :- !.
power(M, N, P) :- H is N >> 1, power(M, H, Q), mul(Q, Q, R), ( N /\ 1 =:= 1 -> mul(R, M, P) ; P = R ).
