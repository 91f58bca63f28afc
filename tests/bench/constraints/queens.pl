% Counting: all the ways to place 10 queens.
bench(Count) :- findall(x, queens(10), All), length(All, Count).
queens(N) :- length(Qs, N), within(Qs, 1, N), safe(Qs), first_fail(Qs).
safe([]).
safe([Q|Qs]) :- apart(Qs, Q, 1), safe(Qs).
apart([], _, _).
apart([R|Rs], Q, D) :- Q #\= R, Q #\= R + D, Q + D #\= R, E is D + 1, apart(Rs, Q, E).
