% Joins over a fact base, on first and on later arguments.
:- dynamic(takes/2).
:- dynamic(teaches/2).
:- dynamic(lives/2).
fill :- between(1, 20000, S), T is S mod 97, assertz(lives(S, T)), between(1, 3, K), C is (S * K * 31 + K) mod 2003, assertz(takes(S, C)), fail.
fill :- between(0, 2002, C), L is C mod 401, assertz(teaches(L, C)), fail.
fill.
neighbours(A, B) :- takes(A, C), takes(B, C), A < B, lives(A, T), lives(B, T).
pupil(L, S) :- between(0, 400, L), teaches(L, C), takes(S, C), \+ lives(S, 0).
count(G, N) :- findall(x, G, L), length(L, N).
bench(R) :- fill, count(neighbours(_, _), A), count(pupil(_, _), B), R is A + B.
