% A contraction-free sequent prover for intuitionistic logic; builds proof trees.
:- op(300, fy, ~).
:- op(510, xfy, &).
:- op(520, xfy, v).
:- op(530, xfy, imp).
n(600).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- findall(F, problem(F), Fs), each(Fs, 0, R).

problem(((p imp q) imp p) imp p).
problem(~ ~(((p imp q) imp p) imp p)).
problem(~ ~((a v ~a) & (b v ~b) & (c v ~c))).
problem(~(p & q & r) imp ~p v ~q v ~r).
problem(~ ~(~(p & q & r) imp ~p v ~q v ~r)).
problem((a v b) & (c v d) & (e v f) imp a & c v a & e v c & e v b & d v b & f v d & f).
problem((~ ~a imp b) & (~ ~b imp c) & (~ ~c imp d) & (~ ~d imp e) imp a v e).
problem(((a imp b) & (b imp a) imp All) & ((b imp c) & (c imp b) imp All) &
        ((c imp a) & (a imp c) imp All) imp All) :- All = (a & b & c).

each([], R, R).
each([F|Fs], R0, R) :-
    unfold(F, G), ( prove([], G, P) -> steps(P, K) ; K = 0 ),
    R1 is 3*R0+K, each(Fs, R1, R).

unfold(~A, B imp bot) :- !, unfold(A, B).
unfold(A & B, C & D) :- !, unfold(A, C), unfold(B, D).
unfold(A v B, C v D) :- !, unfold(A, C), unfold(B, D).
unfold(A imp B, C imp D) :- !, unfold(A, C), unfold(B, D).
unfold(A, A).

prove(G, C, axiom) :- ( in(C, G) ; in(bot, G) ), !.
prove(G, A imp B, one(P)) :- !, prove([A|G], B, P).
prove(G, C, one(P)) :- pick(F, G, H), simple(F, H, H1), !, prove(H1, C, P).
prove(G, A & B, two(P,Q)) :- !, prove(G, A, P), prove(G, B, Q).
prove(G, C, two(P,Q)) :- pick(A v B, G, H), !, prove([A|H], C, P), prove([B|H], C, Q).
prove(G, A v B, one(P)) :- ( prove(G, A, P) ; prove(G, B, P) ), !.
prove(G, C, two(P,Q)) :-
    pick((A imp B) imp D, G, H), prove([A, B imp D|H], B, P), !, prove([D|H], C, Q).

simple(A & B, H, [A,B|H]).
simple(A imp B, H, [B|H]) :- atom(A), in(A, H).
simple(A & B imp C, H, [A imp B imp C|H]).
simple(A v B imp C, H, [A imp C, B imp C|H]).

steps(axiom, 1).
steps(one(P), K) :- steps(P, J), K is J+1.
steps(two(P,Q), K) :- steps(P, I), steps(Q, J), K is I+J+1.

in(X, [X|_]).
in(X, [_|L]) :- in(X, L).
pick(X, [X|L], L).
pick(X, [Y|L], [Y|M]) :- pick(X, L, M).
