% Arithmetic whose arguments are all known.
bench(Result) :- steps(1000000, 0, Sum), fib(27, F), Result #= Sum + F.
steps(0, Sum, Sum) :- !.
steps(N, Before, Sum) :- N #> 0, After #= (Before + N * N) mod 1000003, M #= N - 1, steps(M, After, Sum).
fib(N, F) :- N #< 2, !, F = N.
fib(N, F) :- A #= N - 1, B #= N - 2, fib(A, G), fib(B, H), F #= G + H.
