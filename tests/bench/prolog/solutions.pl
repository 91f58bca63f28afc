% findall, setof, bagof and forall, nested and over many solutions.
triple(N, t(A, B, C)) :- between(1, N, A), between(A, N, B), S is A * A + B * B, C is truncate(sqrt(S)), C * C =:= S.
subset([], []).
subset([X|T], [X|S]) :- subset(T, S).
subset([_|T], S) :- subset(T, S).
total([], S, S).
total([X|T], A, S) :- B is A + X, total(T, B, S).
weighs(L, S, W) :- subset(L, S), total(S, 0, W).
bench(R) :- findall(T, triple(700, T), Ts), length(Ts, A),
    findall(I, between(1, 15, I), L), setof(W, S^weighs(L, S, W), Ws), length(Ws, B),
    findall(N, (bagof(S, weighs(L, S, W), Ss), length(Ss, N)), Ns), total(Ns, 0, C),
    forall(between(1, 2000, K), (findall(D, (between(1, 200, D), K mod D =:= 0), Ds), Ds = [1|_])), R is A + B + C.
