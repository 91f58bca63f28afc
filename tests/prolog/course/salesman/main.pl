% TSP with circuit/1, and trains with tuples_in/2
:- use_module(library(clpfd)).

cities([porto, lisboa, faro, braga, evora]).
dist([[0,313,552,55,410],
      [313,0,278,364,132],
      [552,278,0,603,226],
      [55,364,603,0,461],
      [410,132,226,461,0]]).

tour(Next, Km) :-
    dist(M), length(M, N), length(Next, N),
    circuit(Next),
    legs(Next, M, Ds), sum(Ds, #=, Km),
    labeling([min(Km)], Next).

legs([], [], []).
legs([X|Xs], [Row|Rows], [D|Ds]) :- element(X, Row, D), legs(Xs, Rows, Ds).

route(Next, I, [C|Cs]) :-
    cities(All), nth1(I, All, C), nth1(I, Next, J),
    ( J == 1 -> Cs = [] ; route(Next, J, Cs) ).

% from, to, leaves, arrives
trains([[1,2,8,11],[1,2,12,15],[2,5,10,12],[2,5,12,14],[5,3,13,16],[5,3,15,18]]).
journey(Ps) :-
    Ps = [[1,B,_,T1],[B,C,T2,T3],[C,3,T4,_]],
    T2 #> T1, T4 #> T3,
    trains(Ts), tuples_in(Ps, Ts).

magic_square(Sq) :-
    Sq = [A,B,C,D,E,F,G,H,I], Sq ins 1..9, all_different(Sq),
    maplist([L]>>sum(L, #=, 15), [[A,B,C],[D,E,F],[G,H,I],[A,D,G],[B,E,H],[C,F,I],[A,E,I],[C,E,G]]),
    A #< C, A #< G, C #< G, A #< I,  % symmetry
    label(Sq).

main :-
    once(tour(Next, Km)), route(Next, 1, R),
    atomic_list_concat(R, ' -> ', Text), format("~w (~D km)~n", [Text, Km]),
    journey(J), writeln(J),
    forall(magic_square(S), format("~w~w~w~n~w~w~w~n~w~w~w~n", S)).
