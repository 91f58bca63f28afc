% Wang's sequent calculus, on the pigeonhole principle and on a chain of equivalences.
in(X, [X|_]) :- !.
in(X, [_|T]) :- in(X, T).
proves([F|L], R, A, B) :- left(F, L, R, A, B).
proves([], [F|R], A, B) :- right(F, R, A, B).
left(p(X), L, R, A, B) :- ( in(X, B) -> true ; proves(L, R, [X|A], B) ).
left(no(F), L, R, A, B) :- proves(L, [F|R], A, B).
left(and(F, G), L, R, A, B) :- proves([F, G|L], R, A, B).
left(or(F, G), L, R, A, B) :- proves([F|L], R, A, B), proves([G|L], R, A, B).
left(iff(F, G), L, R, A, B) :- proves([F, G|L], R, A, B), proves(L, [F, G|R], A, B).
right(p(X), R, A, B) :- ( in(X, A) -> true ; proves([], R, A, [X|B]) ).
right(no(F), R, A, B) :- proves([F], R, A, B).
right(or(F, G), R, A, B) :- proves([], [F, G|R], A, B).
right(and(F, G), R, A, B) :- proves([], [F|R], A, B), proves([], [G|R], A, B).
right(iff(F, G), R, A, B) :- proves([F], [G|R], A, B), proves([G], [F|R], A, B).
chain(I, I, _, p(I)) :- !.
chain(I, J, D, iff(p(I), F)) :- K is I + D, chain(K, J, D, F).
somewhere(P, 1, p(P-1)) :- !.
somewhere(P, H, or(p(P-H), F)) :- G is H - 1, somewhere(P, G, F).
pigeons(N, Placed, Shared) :- M is N + 1,
    findall(F, (between(1, M, P), somewhere(P, N, F)), Placed),
    findall(and(p(P-H), p(Q-H)), (between(1, N, H), between(1, M, P), between(1, M, Q), P < Q), Shared).
bench(1) :- chain(1, 12, 1, F), chain(12, 1, -1, G), proves([], [iff(F, G)], [], []), pigeons(2, L, R), proves(L, R, [], []), !.
