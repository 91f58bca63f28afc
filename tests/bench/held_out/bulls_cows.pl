% Break secret codes by always guessing the first code consistent with the replies.
:- dynamic(reply/3).
n(40).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- findall(K, (secret(S), crack(S, K)), Ks), hash(Ks, 0, R).

secret([7,2,9,4]).
secret([3,8,0,5]).
secret([9,6,1,0]).
secret([5,4,8,7]).

crack(Secret, Guesses) :-
    retractall(reply(_,_,_)),
    candidate(G), \+ contradicted(G),
    score(G, Secret, B, C), assertz(reply(G,B,C)),
    B =:= 4, !,
    findall(X, reply(X,_,_), Xs), length(Xs, Guesses).

candidate(G) :- G = [_,_,_,_], choose(G, [0,1,2,3,4,5,6,7,8,9]).
choose([], _).
choose([X|Xs], Ds) :- pick(X, Ds, Es), choose(Xs, Es).
pick(X, [X|L], L).
pick(X, [Y|L], [Y|M]) :- pick(X, L, M).

contradicted(G) :- reply(Old, B, C), \+ score(Old, G, B, C).

score(G, S, Bulls, Cows) :- exact(G, S, Bulls), common(G, S, N), Cows is N-Bulls.

exact([], [], 0).
exact([X|Xs], [X|Ys], N) :- !, exact(Xs, Ys, M), N is M+1.
exact([_|Xs], [_|Ys], N) :- exact(Xs, Ys, N).

common([], _, 0).
common([X|Xs], Ys, N) :- in(X, Ys), !, common(Xs, Ys, M), N is M+1.
common([_|Xs], Ys, N) :- common(Xs, Ys, N).

in(X, [X|_]).
in(X, [_|L]) :- in(X, L).
hash([], H, H).
hash([X|Xs], H0, H) :- H1 is (H0*31+X) mod 1000003, hash(Xs, H1, H).
