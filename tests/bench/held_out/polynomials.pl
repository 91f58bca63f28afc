% Expand products of multivariate polynomials held in recursive sparse form.
n(900).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :-
    expand((x+y+z+1)^6*(x-2*y+w)^3 - (x*y+z-w)^5, P),
    value(P, [w-2,x-3,y-5,z-7], R).

expand(N, N) :- integer(N), !.
expand(V, p(V,[t(1,1)])) :- atom(V), !.
expand(A+B, P) :- expand(A, Q), expand(B, S), add(Q, S, P).
expand(A-B, P) :- expand(A, Q), expand(B, S), mul(-1, S, T), add(Q, T, P).
expand(A*B, P) :- expand(A, Q), expand(B, S), mul(Q, S, P).
expand(A^N, P) :- expand(A, Q), power(N, Q, P).

outer(p(V,_), Q) :- ( Q = p(W,_) -> V @< W ; true ).

add(p(V,A), p(V,B), p(V,C)) :- !, add_terms(A, B, C).
add(P, Q, p(V,C)) :- outer(P, Q), !, P = p(V,A), add_terms(A, [t(0,Q)], C).
add(P, p(V,B), p(V,C)) :- !, add_terms([t(0,P)], B, C).
add(A, B, C) :- C is A+B.

add_terms([], B, B) :- !.
add_terms(A, [], A) :- !.
add_terms([t(E,P)|A], [t(E,Q)|B], C) :- !,
    add(P, Q, S), ( S == 0 -> C = D ; C = [t(E,S)|D] ), add_terms(A, B, D).
add_terms([t(E,P)|A], [t(F,Q)|B], [t(E,P)|C]) :- E < F, !, add_terms(A, [t(F,Q)|B], C).
add_terms(A, [T|B], [T|C]) :- add_terms(A, B, C).

mul(p(V,A), p(V,B), p(V,C)) :- !, mul_terms(A, B, C).
mul(P, Q, p(V,C)) :- outer(P, Q), !, P = p(V,A), scale(A, 0, Q, C).
mul(P, p(V,B), p(V,C)) :- !, scale(B, 0, P, C).
mul(A, B, C) :- C is A*B.

mul_terms([], _, []).
mul_terms([t(E,P)|A], B, C) :- scale(B, E, P, X), mul_terms(A, B, Y), add_terms(X, Y, C).

scale([], _, _, []).
scale([t(F,Q)|B], E, P, [t(G,S)|C]) :- G is E+F, mul(P, Q, S), scale(B, E, P, C).

power(1, P, P) :- !.
power(N, P, Q) :- N mod 2 =:= 0, !, M is N // 2, power(M, P, H), mul(H, H, Q).
power(N, P, Q) :- M is N-1, power(M, P, H), mul(P, H, Q).

value(p(V,Ts), Env, R) :- !, lookup(Env, V, X), value_terms(Ts, X, Env, 0, R).
value(N, _, N).
value_terms([], _, _, R, R).
value_terms([t(E,P)|Ts], X, Env, R0, R) :-
    value(P, Env, C), R1 is (R0+C*X^E) mod 1000003, value_terms(Ts, X, Env, R1, R).

lookup([V-X|_], V, X) :- !.
lookup([_|Env], V, X) :- lookup(Env, V, X).
