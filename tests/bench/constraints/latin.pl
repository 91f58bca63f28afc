% Counting with all_distinct: the Latin squares of order 5 whose first row is in order.
bench(Count) :- findall(x, latin(5), All), length(All, Count).
latin(N) :-
    length(Rows, N), maplist(same_length(Rows), Rows), append(Rows, Cells), Cells ins 1..N, numlist(1, N, First), Rows = [First|_],
    maplist(all_distinct, Rows), transpose(Rows, Columns), maplist(all_distinct, Columns), label(Cells).
