% A meta-interpreter that counts its steps, running a program that it reads with clause/2.
:- dynamic(add/3).
:- dynamic(times/3).
:- dynamic(fact/2).
add(z, N, N).
add(s(A), B, s(C)) :- add(A, B, C).
times(z, _, z).
times(s(A), B, C) :- times(A, B, D), add(B, D, C).
fact(z, s(z)).
fact(s(N), F) :- fact(N, G), times(s(N), G, F).
solve(true, N, N) :- !.
solve((A, B), N, M) :- !, solve(A, N, K), solve(B, K, M).
solve(G, N, M) :- clause(G, B), K is N + 1, solve(B, K, M).
steps(N) :- solve(fact(s(s(s(s(s(s(z)))))), _), 0, N), !.
rounds(0) :- !.
rounds(N) :- \+ \+ steps(_), M is N - 1, rounds(M).
bench(N) :- rounds(1000), steps(N).
