:- module(nim, [winning/2]).
:- use_module(negamax).
move(N, M) :- between(1, 3, K), M is N-K, M >= 0.
score(0, -1).
winning(N, Take) :- best(move, score, N, M, 1), Take is N-M.
