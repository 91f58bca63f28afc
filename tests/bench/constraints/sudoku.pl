% A hard sudoku, with forward checking only.
bench(Corner) :-
    Rows = [[8,_,_,_,_,_,_,_,_], [_,_,3,6,_,_,_,_,_], [_,7,_,_,9,_,2,_,_], [_,5,_,_,_,7,_,_,_], [_,_,_,_,4,5,7,_,_],
            [_,_,_,1,_,_,_,3,_], [_,_,1,_,_,_,_,6,8], [_,_,8,5,_,_,_,1,_], [_,9,_,_,_,_,4,_,Corner]],
    flatten(Rows, Cells), within(Cells, 1, 9), maplist(different, Rows), columns(Rows), bands(Rows),
    findall(Corner, first_fail(Cells), [Corner]).
columns([[]|_]) :- !.
columns(Rows) :- maplist(first, Rows, Column, Rests), different(Column), columns(Rests).
first([X|Xs], X, Xs).
bands([]).
bands([A, B, C|Rows]) :- boxes(A, B, C), bands(Rows).
boxes([], [], []).
boxes([A, B, C|Xs], [D, E, F|Ys], [G, H, I|Zs]) :- different([A, B, C, D, E, F, G, H, I]), boxes(Xs, Ys, Zs).
