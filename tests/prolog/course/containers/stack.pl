:- module(stack, [empty/1, push/3, pop/3, size/2]).
empty(stack([])).
push(X, stack(L), stack([X|L])).
pop(stack([X|L]), X, stack(L)).
size(S, N) :- items(S, L), length(L, N).
items(stack(L), L).
