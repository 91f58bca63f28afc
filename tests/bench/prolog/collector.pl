% A long deterministic run that makes garbage while a large tree stays alive.
tree(0, leaf) :- !.
tree(D, node(L, D, R)) :- E is D - 1, tree(E, L), tree(E, R).
weight(leaf, W, W).
weight(node(L, K, R), A, W) :- B is A + K, weight(L, B, C), weight(R, C, W).
bump(leaf, _, leaf).
bump(node(L, K, R), Path, T) :- J is K + 1, Rest is Path >> 1,
    ( Path /\ 1 =:= 0 -> T = node(M, J, R), bump(L, Rest, M) ; T = node(L, J, M), bump(R, Rest, M) ).
churn(0, T, T) :- !.
churn(N, T, V) :- tree(4, S), weight(S, N, P), bump(T, P, U), M is N - 1, churn(M, U, V).
bench(W) :- tree(16, T), churn(80000, T, U), weight(U, 0, W).
