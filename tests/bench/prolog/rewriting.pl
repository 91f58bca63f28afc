% Symbolic differentiation, and simplifying by rewrite rules.
slope(A + B, X, C + D) :- !, slope(A, X, C), slope(B, X, D).
slope(A - B, X, C - D) :- !, slope(A, X, C), slope(B, X, D).
slope(A * B, X, C * B + A * D) :- !, slope(A, X, C), slope(B, X, D).
slope(A / B, X, (C * B - A * D) / (B * B)) :- !, slope(A, X, C), slope(B, X, D).
slope(sin(A), X, cos(A) * C) :- !, slope(A, X, C).
slope(cos(A), X, 0 - sin(A) * C) :- !, slope(A, X, C).
slope(X, X, 1) :- !.
slope(_, _, 0).
rule(0 + A, A).  rule(A + 0, A).  rule(A - 0, A).  rule(1 * A, A).  rule(A * 1, A).
rule(0 * _, 0).  rule(_ * 0, 0).  rule(0 / _, 0).  rule(A - A, 0).
tidy(A, A) :- atomic(A), !.
tidy(A, R) :- functor(A, F, N), functor(B, F, N), parts(N, A, B), ( rule(B, C) -> R = C ; R = B ).
parts(0, _, _) :- !.
parts(N, A, B) :- arg(N, A, P), arg(N, B, Q), tidy(P, Q), M is N - 1, parts(M, A, B).
leaves(A, N, M) :- atomic(A), !, M is N + 1.
leaves(A, N, M) :- A =.. [_|As], each(As, N, M).
each([], N, N).
each([A|As], N, M) :- leaves(A, N, K), each(As, K, M).
nth_slope(0, E, E) :- !.
nth_slope(N, E, R) :- slope(E, x, D), tidy(D, T), M is N - 1, nth_slope(M, T, R).
size(N) :- nth_slope(4, sin(x * x) * cos(x) / (x + y), E), leaves(E, 0, N).
rounds(0) :- !.
rounds(N) :- \+ \+ size(_), M is N - 1, rounds(M).
bench(N) :- rounds(100), size(N).
