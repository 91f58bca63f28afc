% Quicksort, merge sort and a search tree, on the same numbers.
numbers(0, _, []) :- !.
numbers(N, S, [X|T]) :- X is (S * 1103 + 12345) mod 65521, M is N - 1, numbers(M, X, T).
split([], _, [], []).
split([X|T], P, [X|L], G) :- X =< P, !, split(T, P, L, G).
split([X|T], P, L, [X|G]) :- split(T, P, L, G).
quick([], S, S).
quick([P|T], S, R) :- split(T, P, L, G), quick(L, S, [P|M]), quick(G, M, R).
deal([], [], []).
deal([X|T], [X|A], B) :- deal(T, B, A).
fuse([], L, L).
fuse([X|A], B, L) :- fuse(B, X, A, L).
fuse([], X, A, [X|A]).
fuse([Y|B], X, A, [Z|L]) :- ( X =< Y -> Z = X, fuse(A, Y, B, L) ; Z = Y, fuse(B, X, A, L) ).
halves([], []) :- !.
halves([X], [X]) :- !.
halves(L, S) :- deal(L, A, B), halves(A, C), halves(B, D), fuse(C, D, S).
plant(nil, X, t(nil, X, nil)).
plant(t(L, K, R), X, t(L1, K, R)) :- X < K, plant(L, X, L1).
plant(t(L, K, R), X, t(L, K, R1)) :- X >= K, plant(R, X, R1).
grow([], T, T).
grow([X|Xs], A, T) :- plant(A, X, B), grow(Xs, B, T).
walk(nil, S, S).
walk(t(L, K, R), S, E) :- walk(L, S, [K|M]), walk(R, M, E).
all(L, S) :- quick(L, S, []), halves(L, S), grow(L, nil, T), walk(T, S, []).
rounds(0, _) :- !.
rounds(N, L) :- \+ \+ all(L, _), M is N - 1, rounds(M, L).
bench(X) :- numbers(1000, 7, L), rounds(100, L), all(L, [_, _, X|_]).
