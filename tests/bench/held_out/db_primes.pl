% A sieve kept in the clause database, then Goldbach pairs and twin primes.
:- dynamic(standing/1).
:- dynamic(prime/1).
n(70).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :-
    Max = 5000,
    retractall(prime(_)), fill(2, Max), sift(2, Max),
    findall(P, twin(P), Ts), length(Ts, T),
    goldbach(4, Max, 0, G),
    R is G*1000+T.

fill(I, Max) :- I > Max, !.
fill(I, Max) :- assertz(standing(I)), J is I+1, fill(J, Max).

sift(I, Max) :- I > Max, !.
sift(I, Max) :-
    (   retract(standing(I))
    ->  assertz(prime(I)), Sq is I*I, strike(Sq, I, Max)
    ;   true
    ),
    J is I+1, sift(J, Max).

strike(K, _, Max) :- K > Max, !.
strike(K, P, Max) :- ( retract(standing(K)) -> true ; true ), L is K+P, strike(L, P, Max).

twin(P) :- prime(P), Q is P+2, prime(Q).

goldbach(E, Max, G, G) :- E > Max, !.
goldbach(E, Max, G0, G) :-
    prime(P), Q is E-P, prime(Q), !,
    G1 is G0+P, F is E+2, goldbach(F, Max, G1, G).
