% Water jugs, depth first or breadth first according to the container module
:- use_module(stack, [empty/1, push/3]).
:- use_module(queue, [size/2 as queue_size]).
:- use_module(search).

loop(_-B, 4-B).
loop(A-_, A-3).
loop(_-B, 0-B).
loop(A-_, A-0).
loop(A-B, C-D) :- T is min(A, 3-B), C is A-T, D is B+T.
loop(A-B, C-D) :- T is min(B, 4-A), C is A+T, D is B-T.

done(2-_).
items(_, mine).

main :-
    forall(member(M, [stack, queue]), (search(M, loop, 0-0, done, P), writeln(M:P))),
    empty(S0), foldl(push, [a,b,c], S0, S), stack:size(S, N), writeln(S/N),
    queue:(empty(Q0), push(1, Q0, Q1), push(2, Q1, Q)), queue_size(Q, K), writeln(Q/K),
    items(S, A), stack:items(S, B), queue:items(Q, C), writeln([A,B,C]).
