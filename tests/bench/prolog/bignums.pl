% Factorials, Fibonacci numbers and digits of pi, far past 64 bits.
factorial(0, F, F) :- !.
factorial(N, A, F) :- B is A * N, M is N - 1, factorial(M, B, F).
fibonacci(0, A, _, A) :- !.
fibonacci(N, A, B, F) :- C is A + B, M is N - 1, fibonacci(M, B, C, F).
arctan(Power, _, _, S, S) :- Power =:= 0, !.
arctan(Power, Square, K, A, S) :- B is A + Power // K, Next is -Power // Square, J is K + 2, arctan(Next, Square, J, B, S).
digits(N, Pi) :- One is 10 ^ N, P is One // 5, Q is One // 239, arctan(P, 25, 1, 0, A), arctan(Q, 57121, 1, 0, B), Pi is 16 * A - 4 * B.
rounds(0) :- !.
rounds(N) :- factorial(300, 1, _), fibonacci(1000, 0, 1, _), M is N - 1, rounds(M).
bench(R) :- rounds(500), factorial(5000, 1, F), fibonacci(30000, 0, 1, G), digits(5000, Pi), R is (F + G + Pi) mod 1000003.
