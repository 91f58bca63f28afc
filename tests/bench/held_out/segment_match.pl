% Build a database of nested lists and browse it with segment patterns.
n(200).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- units(120, 17, Us), patterns(Ps), browse(Us, Ps, 0, R).

patterns([[seg(_), a, seg(_), b, seg(_), a, seg(_)],
          [seg(X), one(_), seg(X), seg(_)],
          [seg(_), [seg(_), one(Y)], seg(_), [one(Y), seg(_)], seg(_)],
          [seg(_), one(Z), one(Z), one(Z), seg(_)],
          [one(W), seg(_), [a, seg(_)], seg(_), one(W)],
          [seg(_), one(U), one(V), seg(_), one(V), one(U), seg(_)]]).

next(S0, S) :- S is (S0*1103+4721) mod 32749.

units(0, _, []) :- !.
units(N, S0, [unit(N,L)|Us]) :- items(12, 1, S0, S, L), M is N-1, units(M, S, Us).

items(0, _, S, S, []) :- !.
items(N, D, S0, S, [X|Xs]) :-
    next(S0, S1), K is S1 mod 5,
    item(K, D, S1, S2, X),
    M is N-1, items(M, D, S2, S, Xs).

item(0, _, S, S, a).
item(1, _, S, S, b).
item(2, _, S, S, c).
item(3, _, S, S, d).
item(4, D, S0, S, X) :-
    ( D > 0 -> E is D-1, items(3, E, S0, S, X) ; X = a, S = S0 ).

browse([], _, R, R).
browse([unit(Id,L)|Us], Ps, R0, R) :-
    try(Ps, L, 0, K), R1 is R0+Id*K, browse(Us, Ps, R1, R).

try([], _, K, K).
try([P|Ps], L, K0, K) :-
    ( \+ match(P, L) -> K1 is 2*K0 ; K1 is 2*K0+1 ),
    try(Ps, L, K1, K).

match([], []).
match([one(X)|Ps], [X|Xs]) :- match(Ps, Xs).
match([seg(S)|Ps], Xs) :- conc(S, Rest, Xs), match(Ps, Rest).
match([[P|Q]|Ps], [X|Xs]) :- match([P|Q], X), match(Ps, Xs).
match([P|Ps], [P|Xs]) :- atom(P), match(Ps, Xs).

conc([], L, L).
conc([X|A], B, [X|C]) :- conc(A, B, C).
