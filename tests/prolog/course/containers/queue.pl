:- module(queue, [empty/1, push/3, pop/3, size/2]).
empty(q([], [])).
push(X, q(F, B), q(F, [X|B])).
pop(q([X|F], B), X, q(F, B)) :- !.
pop(q([], B), X, q(F, [])) :- reverse(B, [X|F]).
size(Q, N) :- items(Q, L), length(L, N).
items(q(F, B), L) :- reverse(B, R), append(F, R, L).
