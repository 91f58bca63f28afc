% The points of a grid that stay in Mandelbrot's set, and an integral.
stays(0, _, _, _, _) :- !.
stays(N, X, Y, A, B) :- X * X + Y * Y =< 4.0, U is X * X - Y * Y + A, V is 2.0 * X * Y + B, M is N - 1, stays(M, U, V, A, B).
grid(0, C, C) :- !.
grid(K, A, C) :- X is (K mod 200) / 80.0 - 2.0, Y is (K // 200) / 80.0 - 1.25,
    ( stays(100, 0.0, 0.0, X, Y) -> B is A + 1 ; B = A ), M is K - 1, grid(M, B, C).
area(0, S, S) :- !.
area(N, A, S) :- X is N / 500000.0, B is A + sqrt(1.0 - X * X) * sin(X), M is N - 1, area(M, B, S).
bench(R) :- grid(40000, 0, C), area(500000, 0.0, S), R is C + truncate(S).
