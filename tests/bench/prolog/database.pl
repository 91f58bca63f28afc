% Assert and retract: a sieve, a counter and a queue.
:- dynamic(candidate/1).
:- dynamic(counter/1).
:- dynamic(queued/2).
sieve(N) :- between(2, N, I), assertz(candidate(I)), fail.
sieve(N) :- between(2, N, P), candidate(P), Top is N // P, between(P, Top, K), M is P * K, retract(candidate(M)), fail.
sieve(_).
tick :- retract(counter(N)), M is N + 1, assertz(counter(M)), !.
turn(0) :- !.
turn(N) :- retract(queued(K, V)), !, assertz(queued(K, f(N, V, K))), retract(queued(K, _)), !, assertz(queued(K, N)), tick, M is N - 1, turn(M).
bench(R) :- assertz(counter(0)), sieve(100000), ( retract(candidate(_)), tick, fail ; true ),
    ( between(1, 50, K), assertz(queued(K, 0)), fail ; true ), turn(50000), retract(counter(R)), retractall(queued(_, _)).
