% Give each item its serial number in sorted order; check against quicksort.
n(550).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :-
    randoms(400, 7, Xs), ranks(Xs, Rs),
    quick(Xs, Sorted, []), unique(Sorted, Us),
    quick(Rs, SortedRanks, []), unique(SortedRanks, Vs),
    nrev(Us, Down), length(Down, K), nrev(Vs, [K|_]),
    hash(Rs, K, R).

randoms(0, _, []) :- !.
randoms(N, S0, [X|Xs]) :-
    S is (S0*421+1663) mod 7875, X is S mod 97, M is N-1, randoms(M, S, Xs).

ranks(Xs, Rs) :- couple(Xs, Rs, Ps), tree(Ps, T), label(T, 1, _).

couple([], [], []).
couple([X|Xs], [R|Rs], [item(X,R)|Ps]) :- couple(Xs, Rs, Ps).

tree([], leaf).
tree([P|Ps], node(L,P,R)) :- divide(Ps, P, As, Bs), tree(As, L), tree(Bs, R).

divide([], _, [], []).
divide([P|Ps], P, As, Bs) :- !, divide(Ps, P, As, Bs).
divide([Q|Ps], P, [Q|As], Bs) :- earlier(Q, P), !, divide(Ps, P, As, Bs).
divide([Q|Ps], P, As, [Q|Bs]) :- divide(Ps, P, As, Bs).
earlier(item(X,_), item(Y,_)) :- X < Y.

label(leaf, N, N).
label(node(L,item(_,K),R), N0, N) :- label(L, N0, K), K1 is K+1, label(R, K1, N).

quick([], S, S).
quick([X|Xs], S0, S) :- part(Xs, X, As, Bs), quick(As, S0, [X|S1]), quick(Bs, S1, S).
part([], _, [], []).
part([Y|Ys], X, [Y|As], Bs) :- Y =< X, !, part(Ys, X, As, Bs).
part([Y|Ys], X, As, [Y|Bs]) :- part(Ys, X, As, Bs).

unique([], []).
unique([X,X|L], U) :- !, unique([X|L], U).
unique([X|L], [X|U]) :- unique(L, U).

nrev([], []).
nrev([X|L], R) :- nrev(L, M), conc(M, [X], R).
conc([], L, L).
conc([X|A], B, [X|C]) :- conc(A, B, C).

hash([], H, H).
hash([X|Xs], H0, H) :- H1 is (H0*31+X) mod 1000003, hash(Xs, H1, H).
