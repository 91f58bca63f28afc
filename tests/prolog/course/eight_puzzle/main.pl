% 8-puzzle with A*
:- use_module(astar).
:- table distance/3.

distance(I, J, D) :- divmod(I, 3, A, B), divmod(J, 3, C, E), D is abs(A-C) + abs(B-E).

manhattan(S, H) :- aggregate_all(sum(D), (nth0(I, S, T), T > 0, J is T-1, distance(I, J, D)), H).

step(S, M, T) :-
    nth0(I, S, 0), member(M-K, [u-(-3), d-3, l-(-1), r-1]),
    J is I+K, J >= 0, J < 9, distance(I, J, 1),
    nth0(J, S, X), maplist(swap(X), S, T).
swap(X, X, 0) :- !.
swap(X, 0, X) :- !.
swap(_, Y, Y).

main :-
    forall(member(S, [[1,2,3,4,5,6,7,8,0], [4,1,3,7,2,5,0,8,6], [2,3,6,1,5,8,4,0,7]]),
        ( astar(S, step, manhattan, Ms, _), length(Ms, N), atomic_list_concat(Ms, A),
          format("~w: ~d moves ~a~n", [S, N, A]) )).
