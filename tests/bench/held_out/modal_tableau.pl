% Semantic tableaux for the modal logic K, with alpha and beta rule tables.
:- op(300, fy, [neg, box, dia]).
:- op(510, xfy, and).
:- op(520, xfy, or).
:- op(530, xfy, imp).
n(50).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- findall(F, problem(F), Fs), each(Fs, 0, R).

problem(box (p imp q) imp box p imp box q).
problem(box p imp box box p).
problem(dia (p or q) and box neg p imp dia q).
problem(box (box p imp p) imp box p).
problem(box dia p and dia box (p imp q and r) imp dia dia (r or s)).
problem(F imp G) :- ladder(6, F), nest(6, p(0), G).
problem(F imp G) :- ladder(5, F), nest(5, q(0), G).
problem(box A imp box B) :- parity([a,b,c,d,e], A), parity([c,e,a,d,b], B).

ladder(0, p(0)) :- !.
ladder(N, (p(N) or q(N)) and (p(N) imp dia F) and (q(N) imp dia (r(N) and F))) :-
    M is N-1, ladder(M, F).
nest(0, P, P) :- !.
nest(N, P, dia F) :- M is N-1, nest(M, P, F).
parity([X], X) :- !.
parity([X|Xs], X and neg F or neg X and F) :- parity(Xs, F).

each([], R, R).
each([F|Fs], R0, R) :-
    ( closed([neg F], [], [], [], 0, K) -> true ; K = 0 ), R1 is 3*R0+K, each(Fs, R1, R).

alpha(A and B, A, B).
alpha(neg (A or B), neg A, neg B).
alpha(neg (A imp B), A, neg B).
beta(A or B, A, B).
beta(A imp B, neg A, B).
beta(neg (A and B), neg A, neg B).
necessity(box A, A).
necessity(neg dia A, neg A).
possibility(dia A, A).
possibility(neg box A, neg A).

% closed(Formulas, Literals, Necessities, Possibilities, Branches0, Branches)
closed([neg neg A|Fs], L, N, P, K0, K) :- !, closed([A|Fs], L, N, P, K0, K).
closed([F|Fs], L, N, P, K0, K) :- alpha(F, A, B), !, closed([A,B|Fs], L, N, P, K0, K).
closed([F|Fs], L, N, P, K0, K) :- beta(F, A, B), !,
    closed([A|Fs], L, N, P, K0, K1), closed([B|Fs], L, N, P, K1, K).
closed([F|Fs], L, N, P, K0, K) :- necessity(F, A), !, closed(Fs, L, [A|N], P, K0, K).
closed([F|Fs], L, N, P, K0, K) :- possibility(F, A), !, closed(Fs, L, N, [A|P], K0, K).
closed([F|_], L, _, _, K0, K) :- complement(F, G), in(G, L), !, K is K0+1.
closed([F|Fs], L, N, P, K0, K) :- closed(Fs, [F|L], N, P, K0, K).
closed([], _, N, P, K0, K) :- in(A, P), closed([A|N], [], [], [], K0, K), !.

complement(neg A, A) :- !.
complement(A, neg A).
in(X, [X|_]).
in(X, [_|L]) :- in(X, L).
