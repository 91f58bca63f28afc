% Division: the numbers below 3,000 whose digits have certain sums.
bench(Count) :- findall(N, wanted(N), All), length(All, Count).
wanted(N) :- N in 1..3000, N mod 10 + N // 10 mod 10 + N // 100 mod 10 #= 12, N mod 7 #\= 3, label([N]).
