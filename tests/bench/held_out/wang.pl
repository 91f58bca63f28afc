% Wang's algorithm: a sequent prover for classical propositional logic.
:- op(300, fy, ~).
:- op(510, xfy, &).
:- op(520, xfy, v).
:- op(530, xfy, imp).
:- op(540, xfy, iff).
n(350).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- findall(F, problem(F), Fs), prove_all(Fs, 0, R).

problem((p imp q) iff (~q imp ~p)).
problem(((p imp q) imp p) imp p).
problem(p v (q & r) iff (p v q) & (p v r)).
problem((q imp r) & (r imp p & q) & (p imp q v r) imp (p iff q)).
problem((p imp q) & (r imp s) imp (p v r imp q & s)).
problem((p & (q imp r) imp s) iff (~p v q v s) & (~p v ~r v s)).
problem((a v b v c) & (d v e v f) & (g v h v i) imp
        a & d v a & g v d & g v b & e v b & h v e & h v c & f v c & i v f & i).
problem((a v b) & (c v d) & (e v f) imp a & c v a & e v c & e v b & d v b & f v d & f).
problem(A iff B) :- chain([a,b,c,d,e], A), chain([e,c,a,d,b], B).

chain([X], X) :- !.
chain([X|Xs], X iff F) :- chain(Xs, F).

prove_all([], R, R).
prove_all([F|Fs], R0, R) :-
    ( prove([], [F], [], [], 0, K) -> R1 is 3*R0+K ; R1 is 3*R0 ),
    prove_all(Fs, R1, R).

% prove(Left, Right, LeftAtoms, RightAtoms, Axioms0, Axioms)
prove([F|L], R, A, B, K0, K) :- !, left(F, L, R, A, B, K0, K).
prove([], [F|R], A, B, K0, K) :- right(F, R, A, B, K0, K).

left(~P, L, R, A, B, K0, K) :- !, prove(L, [P|R], A, B, K0, K).
left(P & Q, L, R, A, B, K0, K) :- !, prove([P,Q|L], R, A, B, K0, K).
left(P v Q, L, R, A, B, K0, K) :- !, prove([P|L], R, A, B, K0, K1), prove([Q|L], R, A, B, K1, K).
left(P imp Q, L, R, A, B, K0, K) :- !, left(~P v Q, L, R, A, B, K0, K).
left(P iff Q, L, R, A, B, K0, K) :- !, prove([P imp Q, Q imp P|L], R, A, B, K0, K).
left(P, _, _, _, B, K0, K) :- among(P, B), !, K is K0+1.
left(P, L, R, A, B, K0, K) :- prove(L, R, [P|A], B, K0, K).

right(~P, R, A, B, K0, K) :- !, prove([P], R, A, B, K0, K).
right(P v Q, R, A, B, K0, K) :- !, prove([], [P,Q|R], A, B, K0, K).
right(P & Q, R, A, B, K0, K) :- !, right(P, R, A, B, K0, K1), right(Q, R, A, B, K1, K).
right(P imp Q, R, A, B, K0, K) :- !, prove([P], [Q|R], A, B, K0, K).
right(P iff Q, R, A, B, K0, K) :- !, right((P imp Q) & (Q imp P), R, A, B, K0, K).
right(P, _, A, _, K0, K) :- among(P, A), !, K is K0+1.
right(P, R, A, B, K0, K) :- prove([], R, A, [P|B], K0, K).

among(X, [X|_]).
among(X, [_|L]) :- among(X, L).
