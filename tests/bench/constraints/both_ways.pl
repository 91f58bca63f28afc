% Arithmetic that is stated before its arguments are known, and run backwards.
bench(Result) :-
    numlist(1, 20000, List), total(List, Sum), once(size(Made, 1000)), size(Made, Size), fib(17, F),
    once(factorial(60, Large)), once(factorial(N, Large)), Result #= Sum + Size + F + N.
total([], 0).
total([X|Xs], Sum) :- Sum #= X + Rest, total(Xs, Rest).
size([], 0).
size([_|Xs], N) :- N #> 0, N #= M + 1, size(Xs, M).
factorial(0, 1).
factorial(N, F) :- N #> 0, M #= N - 1, F #= N * G, factorial(M, G).
fib(0, 1).
fib(1, 1).
fib(N, F) :- N #> 1, A #= N - 1, B #= N - 2, F #= G + H, fib(A, G), fib(B, H).
