% Model-based diagnosis of a ripple-carry adder made of nand gates.
n(300).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- findall(K, (observed(A, B, S), diagnoses(A, B, S, K)), Ks), hash(Ks, 0, R).

observed(5, 9, 14).
observed(7, 6, 9).
observed(11, 3, 30).
observed(12, 10, 19).
observed(15, 1, 5).

diagnoses(A, B, S, K) :-
    bits(4, A, As), bits(4, B, Bs), bits(5, S, Ss),
    setof(Fs, explains(As, Bs, Ss, Fs), All), !,
    findall(F, (in(F, All), \+ (in(G, All), G \== F, included(G, F))), Minimal),
    length(All, N), length(Minimal, M), K is 1000*N+M.
diagnoses(_, _, _, 0).

explains(As, Bs, Ss, Fs) :- adder(As, Bs, 0, Ss, 1, f(2,[]), f(_,Fs)).

bits(0, _, []) :- !.
bits(N, X, [B|Bs]) :- B is X /\ 1, Y is X >> 1, M is N-1, bits(M, Y, Bs).

adder([], [], C, [C], _) --> [].
adder([A|As], [B|Bs], C, [S|Ss], I) -->
    full_adder(I, A, B, C, S, D), {J is I+1}, adder(As, Bs, D, Ss, J).

full_adder(I, A, B, C, S, D) -->
    half(first(I), A, B, X, P), half(second(I), X, C, S, Q), gate(carry(I), P, Q, D).

half(Id, A, B, S, N) -->
    gate(g(Id,1), A, B, N), gate(g(Id,2), A, N, P), gate(g(Id,3), B, N, Q), gate(g(Id,4), P, Q, S).

gate(_, A, B, Out, F, F) :- nand(A, B, Out).
gate(Id, A, B, Out, f(N,Fs), f(M,[stuck(Id,Out)|Fs])) :-
    N > 0, nand(A, B, Right), inverse(Right, Out), M is N-1.

nand(0, 0, 1).
nand(0, 1, 1).
nand(1, 0, 1).
nand(1, 1, 0).
inverse(0, 1).
inverse(1, 0).

included([], _).
included([X|Xs], L) :- in(X, L), !, included(Xs, L).
in(X, [X|_]).
in(X, [_|L]) :- in(X, L).
hash([], H, H).
hash([X|Xs], H0, H) :- H1 is (H0*31+X) mod 1000003, hash(Xs, H1, H).
