% Conversion to clause form and a given-clause resolution prover.
:- op(300, fy, ~).
:- op(510, xfy, &).
:- op(520, xfy, v).
:- op(530, xfy, imp).
:- op(540, xfy, iff).
n(570).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- findall(K, (problem(F), refute(~F, K)), Ks), hash(Ks, 0, R).

problem((a imp b) & (b imp c) & (c imp d) & (d imp e) imp (a imp e)).
problem(((p iff q) iff r) imp (p iff (q iff r))).
problem((a v b) & (c v d) & (e v f) imp a & c v a & e v c & e v b & d v b & f v d & f).
problem((r imp w) & (s imp w) & (w & c imp i) & (i imp f v h) & (r v s) & c & ~h imp f).
problem((p v q v r) & (p imp s v t) & (q imp t v u) & (r imp s v u) imp s v t).

refute(F, K) :- nnf(F, G), cnf(G, Cs), enqueue(Cs, [], Q), saturate(Q, [], 0, K).

nnf(A iff B, F) :- !, nnf((A imp B) & (B imp A), F).
nnf(A imp B, F) :- !, nnf(~A v B, F).
nnf(A & B, C & D) :- !, nnf(A, C), nnf(B, D).
nnf(A v B, C v D) :- !, nnf(A, C), nnf(B, D).
nnf(~A, F) :- inward(A, B), !, nnf(B, F).
nnf(L, L).
inward(~A, A).
inward(A & B, ~A v ~B).
inward(A v B, ~A & ~B).
inward(A imp B, A & ~B).
inward(A iff B, A iff ~B).

cnf(A & B, Cs) :- !, cnf(A, As), cnf(B, Bs), conc(As, Bs, Cs).
cnf(A v B, Cs) :- !,
    cnf(A, As), cnf(B, Bs), findall(C, (in(X, As), in(Y, Bs), joined(X, Y, C)), Cs).
cnf(L, [[L]]).

joined(X, Y, C) :- conc(X, Y, Z), sort(Z, C), \+ (in(~P, C), in(P, C)).

saturate([], _, K0, K) :- K is K0+1000.
saturate([_-[]|_], _, K, K) :- !.
saturate([_-C|Q], Kept, K0, K) :- in(D, Kept), included(D, C), !, saturate(Q, Kept, K0, K).
saturate([_-C|Q], Kept, K0, K) :-
    findall(E, (in(D, Kept), resolvent(C, D, E)), Es),
    enqueue(Es, Q, Q1), K1 is K0+1, saturate(Q1, [C|Kept], K1, K).

resolvent(C, D, E) :- pick(L, C, X), opposite(L, M), pick(M, D, Y), joined(X, Y, E).
opposite(~P, P) :- !.
opposite(P, ~P).

enqueue([], Q, Q).
enqueue([C|Cs], Q0, Q) :- length(C, N), insert(Q0, N, C, Q1), enqueue(Cs, Q1, Q).
insert([M-D|Q], N, C, [M-D|P]) :- M =< N, !, ( C == D -> P = Q ; insert(Q, N, C, P) ).
insert(Q, N, C, [N-C|Q]).

included([], _).
included([X|Xs], L) :- in(X, L), !, included(Xs, L).
in(X, [X|_]).
in(X, [_|L]) :- in(X, L).
pick(X, [X|L], L).
pick(X, [Y|L], [Y|M]) :- pick(X, L, M).
conc([], L, L).
conc([X|A], B, [X|C]) :- conc(A, B, C).
hash([], H, H).
hash([X|Xs], H0, H) :- H1 is (H0*31+X) mod 1000003, hash(Xs, H1, H).
