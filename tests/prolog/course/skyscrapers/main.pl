% Project 2: Skyscrapers and Binairo solvers
:- use_module(library(clpfd)).

visible(Row, N) :- visible(Row, 0, N).
visible([], _, 0).
visible([H|T], Max, N) :-
    H #> Max #<==> B,
    Max1 #= max(H, Max),
    N #= N1 + B,
    visible(T, Max1, N1).

clue(_, 0, _) :- !.
clue(front, N, Row) :- visible(Row, N).
clue(back, N, Row) :- reverse(Row, R), visible(R, N).

matrix(N, M) :- length(M, N), maplist(flip_length(N), M).
flip_length(N, L) :- length(L, N).

sky(Left, Right, Top, Bottom, M) :-
    length(Left, N), matrix(N, M), append(M, Vs), Vs ins 1..N,
    transpose(M, T), maplist(all_distinct, M), maplist(all_distinct, T),
    maplist(clue(front), Left, M), maplist(clue(back), Right, M),
    maplist(clue(front), Top, T), maplist(clue(back), Bottom, T),
    labeling([ff, bisect], Vs).

no_three([A,B,C|T]) :- !, A+B+C #> 0, A+B+C #< 3, no_three([B,C|T]).
no_three(_).

line(L) :- length(L, N), Half #= N div 2, sum(L, #=, Half), no_three(L).
code(L, C) :- scalar_product([8,4,2,1], L, #=, C).

binairo(M) :-
    term_variables(M, Vs), Vs ins 0..1, transpose(M, T),
    maplist(line, M), maplist(line, T),
    maplist(code, M, A), all_different(A), maplist(code, T, B), all_different(B),
    label(Vs).

show(M) :- maplist(writeln, M), nl.

main :-
    forall(sky([4,0,2,0], [0,2,0,2], [0,3,0,1], [1,0,2,0], M), show(M)),
    B = [[_,1,_,0],[_,_,0,_],[_,0,_,_],[1,1,_,0]],
    forall(binairo(B), show(B)),
    ( sky([3,3,3], [0,0,0], [0,0,0], [0,0,0], _) -> true ; writeln('Impossible!') ).
