% A depth-bounded meta-interpreter that builds proof trees, on a jugs problem.
:- dynamic(reach/4).
:- dynamic(act/3).
:- dynamic(absent/2).
:- dynamic(holds/2).
n(42).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :-
    findall(K, (solve(reach(j(0,0), 4, [j(0,0)], _), 40, P), nodes(P, 0, K)), Ks),
    total(Ks, 0, R).

solve(true, _, true) :- !.
solve((A,B), D, (P,Q)) :- !, solve(A, D, P), solve(B, D, Q).
solve(G, _, given(G)) :- builtin(G), !, call(G).
solve(G, D, because(G,P)) :- D > 0, E is D-1, clause(G, B), solve(B, E, P).

builtin(_ is _).
builtin(_ < _).
builtin(_ > _).
builtin(_ \== _).

nodes(true, K, K).
nodes((P,Q), K0, K) :- nodes(P, K0, K1), nodes(Q, K1, K).
nodes(given(_), K0, K) :- K is K0+1.
nodes(because(_,P), K0, K) :- K1 is K0+1, nodes(P, K1, K).

total([], S, S).
total([X|Xs], A, S) :- B is A+X, total(Xs, B, S).

% The object program: jugs of eight and five litres.
reach(S, V, _, []) :- holds(S, V).
reach(S, V, Seen, [A|As]) :- act(A, S, T), absent(T, Seen), reach(T, V, [T|Seen], As).

holds(j(V,_), V).
holds(j(_,V), V).

act(fill(1), j(A,B), j(8,B)) :- A < 8.
act(fill(2), j(A,B), j(A,5)) :- B < 5.
act(empty(1), j(A,B), j(0,B)) :- A > 0.
act(empty(2), j(A,B), j(A,0)) :- B > 0.
act(pour(1,2), j(A,B), j(C,D)) :- M is min(A, 5-B), M > 0, C is A-M, D is B+M.
act(pour(2,1), j(A,B), j(C,D)) :- M is min(B, 8-A), M > 0, C is A+M, D is B-M.

absent(_, []).
absent(X, [Y|L]) :- X \== Y, absent(X, L).
