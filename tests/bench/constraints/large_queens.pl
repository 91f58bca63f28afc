% One solution for each of several large boards: much posting, and domains of several words.
bench(Sum) :- findall(Q, ( member(N, [30, 40, 50, 60, 64, 70, 80]), once(queens(N, [Q|_])) ), Firsts), sum_list(Firsts, Sum).
queens(N, Qs) :- length(Qs, N), within(Qs, 1, N), safe(Qs), first_fail(Qs).
safe([]).
safe([Q|Qs]) :- apart(Qs, Q, 1), safe(Qs).
apart([], _, _).
apart([R|Rs], Q, D) :- Q #\= R, Q #\= R + D, Q + D #\= R, E is D + 1, apart(Rs, Q, E).
