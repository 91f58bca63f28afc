% Assignment 6 - Sudoku with CLP(FD)
:- use_module(library(clpfd)).

sudoku(Rows) :-
    length(Rows, 9), maplist(same_length(Rows), Rows),
    append(Rows, Vs), Vs ins 1..9,
    maplist(all_distinct, Rows),
    transpose(Rows, Columns),
    maplist(all_distinct, Columns),
    boxes(Rows).

boxes([]).
boxes([A,B,C|T]) :- box(A,B,C), boxes(T).

box([],[],[]).
box([A,B,C|T1],[D,E,F|T2],[G,H,I|T3]) :-
    all_distinct([A,B,C,D,E,F,G,H,I]),
    box(T1,T2,T3).

puzzle(easy, ["53..7....","6..195...",".98....6.","8...6...3","4..8.3..1",
              "7...2...6",".6....28.","...419..5","....8..79"]).
puzzle(broken, ["55..7....","6..195...",".98....6.","8...6...3","4..8.3..1",
              "7...2...6",".6....28.","...419..5","....8..79"]).

cell('.', _) :- !.
cell(C, N) :- atom_number(C, N).
row(S, R) :- string_chars(S, Cs), maplist(cell, Cs, R).

show(Rows) :-
    forall(nth1(I, Rows, R),
           ( format("~d ~d ~d | ~d ~d ~d | ~d ~d ~d~n", R),
             ( I mod 3 =:= 0, I < 9 -> format("~`-t~21|~n") ; true ))).

% part b: the small one, counting solutions
mini(Rows) :-
    Rows = [[1,B,C,D],[E,F,G,H],[I,J,K,L],[M,N,O,4]],
    flatten(Rows, Vs), Vs ins 1..4,
    maplist(all_different, Rows), transpose(Rows, Cols), maplist(all_different, Cols),
    all_different([1,B,E,F]), all_different([C,D,G,H]),
    all_different([I,J,M,N]), all_different([K,L,O,4]),
    label(Vs).

solve(Name) :-
    puzzle(Name, Ss), maplist(row, Ss, Rows),
    (   sudoku(Rows)
    ->  ( ground(Rows) -> writeln('no search was needed') ; maplist(labeling([ff]), Rows) ),
        show(Rows)
    ;   format("~w has no solution~n", [Name]) ).

main :-
    solve(easy), solve(broken),
    findall(R, mini(R), L), length(L, N), write(N), write(' small ones'), nl,
    L = [First|_], maplist(portray_clause, First).
