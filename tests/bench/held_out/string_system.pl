% Shortest derivations in the MIU string system, by iterative deepening.
n(300).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- findall(G, target(G), Gs), derive_all(Gs, 0, R).

target([m,u,i,i,u]).
target([m,i,u,u,i]).
target([m,u,i,u,i]).
target([m,i,i,i,i,i]).
target([m,i,i,u,i,i,u]).
target([m,u,u,i,i,u]).
target([m,u,u,u,u]).

derive_all([], R, R).
derive_all([G|Gs], R0, R) :-
    ( upto(0, 7, D), derive(D, [m,i], G, Rules) -> code(Rules, R0, R1) ; R1 is R0+1 ),
    derive_all(Gs, R1, R).

upto(L, _, L).
upto(L, H, X) :- L < H, M is L+1, upto(M, H, X).

derive(0, S, S, []).
derive(D, S, G, [K|Ks]) :-
    D > 0, step(K, S, T), short(T, 18), E is D-1, derive(E, T, G, Ks).

step(1, S, T) :- final_i(S, T).
step(2, [m|X], [m|Y]) :- conc(X, X, Y).
step(3, S, T) :- three_i(S, T).
step(4, S, T) :- two_u(S, T).

final_i([i], [i,u]).
final_i([X|S], [X|T]) :- final_i(S, T).
three_i([i,i,i|S], [u|S]).
three_i([X|S], [X|T]) :- three_i(S, T).
two_u([u,u|S], S).
two_u([X|S], [X|T]) :- two_u(S, T).

short([], _).
short([_|T], N) :- N > 0, M is N-1, short(T, M).

conc([], L, L).
conc([X|A], B, [X|C]) :- conc(A, B, C).

code([], R, R).
code([K|Ks], R0, R) :- R1 is (R0*5+K) mod 1000003, code(Ks, R1, R).
