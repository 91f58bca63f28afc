:- use_module(game/board).
:- use_module('game/negamax.pl').
:- use_module(game/nim).

play(S) :- show(S), best(move, score, S, T, V),
    ( T == none -> format("over: ~w~n", V) ; play(T) ).

main :-
    play(x-[x,o,-, -,-,-, -,-,-]), nodes(N), format("~D positions~n", N),
    forall(between(3, 9, K), ( winning(K, T) -> writeln(K-take(T)) ; writeln(K-lost) )).
