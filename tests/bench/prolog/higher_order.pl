% Closures, the list library and exceptions.
square(X, Y) :- Y is X * X.
add(X, A, B) :- B is A + X.
fold(_, [], A, A).
fold(G, [X|Xs], A, R) :- call(G, X, A, B), fold(G, Xs, B, R).
checked(X, Y) :- catch(( X mod 10 =:= 0 -> throw(round(X)) ; Y = X ), round(Z), Y is -Z).
keyed(X, K-X) :- K is X mod 17.
pass(L, S) :- maplist(square, L, A), maplist(checked, A, B), append(A, B, C), reverse(C, D), maplist(keyed, D, E), keysort(E, F),
    length(F, N), msort(D, G), last(G, Top), fold(add, G, N, T), once(member(4-_, F)), S is T + Top.
rounds(0, _) :- !.
rounds(N, L) :- \+ \+ pass(L, _), M is N - 1, rounds(M, L).
bench(S) :- findall(I, between(1, 200, I), L), rounds(1000, L), pass(L, S).
