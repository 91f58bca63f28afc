% Counting: the magic squares of order 4 that have 1 or 2 in a corner.
bench(Count) :- findall(x, magic, All), length(All, Count).
magic :-
    Cells = [A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P], within(Cells, 1, 16), different(Cells), A #< 3, B #< E, D #< 12,
    A + B + C + D #= 34, E + F + G + H #= 34, I + J + K + L #= 34, M + N + O + P #= 34,
    A + E + I + M #= 34, B + F + J + N #= 34, C + G + K + O #= 34, D + H + L + P #= 34,
    A + F + K + P #= 34, D + G + J + M #= 34, first_fail(Cells).
