% Takeuchi's function, Fibonacci's, and Collatz's steps.
take(X, Y, Z, Z) :- X =< Y.
take(X, Y, Z, R) :- X > Y, A is X - 1, B is Y - 1, C is Z - 1,
    take(A, Y, Z, P), take(B, Z, X, Q), take(C, X, Y, S), take(P, Q, S, R).
fibonacci(0, 0).
fibonacci(1, 1).
fibonacci(N, F) :- N > 1, A is N - 1, B is N - 2, fibonacci(A, X), fibonacci(B, Y), F is X + Y.
steps(1, S, S) :- !.
steps(N, A, S) :- ( N mod 2 =:= 0 -> M is N // 2 ; M is 3 * N + 1 ), B is A + 1, steps(M, B, S).
longest(0, S, S) :- !.
longest(N, A, S) :- steps(N, 0, K), B is max(A, K), M is N - 1, longest(M, B, S).
bench(R) :- take(22, 16, 8, T), fibonacci(27, F), longest(20000, 0, S), !, R is T + F + S.
