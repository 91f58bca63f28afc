% All solutions of N queens, and how many are distinct under symmetry.
n(200).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :-
    findall(Q, queens(8, Q), All), length(All, A),
    canonical_all(All, 8, Cs), sort(Cs, Distinct), length(Distinct, D),
    R is 1000*A+D.

queens(N, Qs) :- range(1, N, Rows), place(Rows, [], Qs).

place([], Qs, Qs).
place(Rows, Placed, Qs) :-
    pick(Q, Rows, Rest), \+ attacks(Q, 1, Placed), place(Rest, [Q|Placed], Qs).

attacks(Q, D, [P|_]) :- Q =:= P+D.
attacks(Q, D, [P|_]) :- Q =:= P-D.
attacks(Q, D, [_|Ps]) :- E is D+1, attacks(Q, E, Ps).

pick(X, [X|L], L).
pick(X, [Y|L], [Y|M]) :- pick(X, L, M).

range(N, N, [N]) :- !.
range(I, N, [I|L]) :- J is I+1, range(J, N, L).

canonical_all([], _, []).
canonical_all([Q|Qs], N, [C|Cs]) :-
    images(4, Q, N, Is), sort(Is, [C|_]), canonical_all(Qs, N, Cs).

images(0, _, _, []) :- !.
images(K, Q, N, [T,U|Is]) :-
    range(1, N, Rows), flip(Rows, Q, T), rev(T, [], U), J is K-1, images(J, U, N, Is).

flip([], _, []).
flip([R|Rs], Q, [C|Cs]) :- position(Q, R, 1, C), flip(Rs, Q, Cs).
position([X|_], X, I, I) :- !.
position([_|L], X, I, P) :- J is I+1, position(L, X, J, P).

rev([], A, A).
rev([X|L], A, R) :- rev(L, [X|A], R).
