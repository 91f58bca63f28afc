:- module(astar, [astar/5]).
:- use_module(library(heaps)).
:- use_module(library(rbtrees)).
:- meta_predicate astar(+, 3, 2, -, -).

astar(Start, Succ, H, Moves, Expanded) :-
    call(H, Start, F), singleton_heap(Open, F-0, n(Start, [])), rb_empty(Closed),
    step(Open, Closed, Succ, H, Rev, Expanded), reverse(Rev, Moves).

step(Open, Closed, Succ, H, Moves, N) :-
    get_from_heap(Open, F-G, n(S, Path), Rest),
    (   F =:= G -> Moves = Path, rb_size(Closed, N)
    ;   rb_insert_new(Closed, S, G, Closed1)
    ->  G1 is G+1,
        findall((F1-G1)-n(T,[M|Path]), (call(Succ, S, M, T), call(H, T, E), F1 is G1+E), Kids),
        foldl(add, Kids, Rest, Open1), step(Open1, Closed1, Succ, H, Moves, N)
    ;   step(Rest, Closed, Succ, H, Moves, N) ).
add(P-K, A, B) :- add_to_heap(A, P, K, B).
