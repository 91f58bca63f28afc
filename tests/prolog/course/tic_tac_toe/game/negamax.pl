:- module(negamax, [best/5, nodes/1]).
:- meta_predicate best(2, 2, +, -, -).

nodes(N) :- flag(nodes, N, 0).

best(Move, Score, S, Best, V) :- value(Move-Score, S, -2, 2, Best, V).

value(Move-Score, S, A, B, Best, V) :-
    flag(nodes, N, N+1),
    findall(T, call(Move, S, T), Ts),
    ( Ts == [] -> call(Score, S, V), Best = none ; other(Ts, Move-Score, A, B, none, Best, V) ).

other([], _, A, _, Best, Best, A).
other([T|Ts], G, A, B, Best0, Best, V) :-
    NA is -A, NB is -B, value(G, T, NB, NA, _, W0), W is -W0,
    (   W >= B -> Best = T, V = W
    ;   W > A -> other(Ts, G, W, B, T, Best, V)
    ;   other(Ts, G, A, B, Best0, Best, V) ).
