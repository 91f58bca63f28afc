% Generate and test: queens, a sum in letters, and a row of houses.
pick(X, [X|T], T).
pick(X, [H|T], [H|R]) :- pick(X, T, R).
place([], Qs, Qs).
place(Free, Done, Qs) :- pick(Q, Free, Rest), \+ hits(Done, Q, 1), place(Rest, [Q|Done], Qs).
hits([P|_], Q, D) :- Q =:= P + D.
hits([P|_], Q, D) :- Q =:= P - D.
hits([_|Ps], Q, D) :- E is D + 1, hits(Ps, Q, E).
digits([], _).
digits([D|Ds], From) :- pick(D, From, Rest), digits(Ds, Rest).
sum([T, W, O, F, U, R]) :- digits([T, W, O, F, U, R], [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]), F > 0,
    2 * (100 * T + 10 * W + O) =:= 1000 * F + 100 * O + 10 * U + R.
has(X, [X|_]).
has(X, [_|T]) :- has(X, T).
before(A, B, [A, B|_]).
before(A, B, [_|T]) :- before(A, B, T).
beside(A, B, L) :- before(A, B, L) ; before(B, A, L).
street(S) :- S = [h(_, _, _, _), h(_, _, _, _), h(_, _, _, _), h(_, _, _, _), h(_, _, _, _)],
    has(h(ann, red, _, _), S), has(h(bo, _, cat, _), S), has(h(_, green, _, oboe), S), has(h(cy, _, _, harp), S),
    before(h(_, white, _, _), h(_, green, _, _), S), beside(h(_, _, owl, _), h(_, blue, _, _), S),
    beside(h(di, _, _, _), h(_, _, dog, horn), S), S = [h(ed, _, _, _), _, h(_, _, hen, drum)|_].
count(G, N) :- findall(x, G, L), length(L, N).
bench(R) :- count(place([1, 2, 3, 4, 5, 6, 7, 8, 9, 10], [], _), A), count(sum(_), B),
    count((between(1, 300, _), street(_)), C), R is A + B + C.
