% Normal forms in a free group: substitution, then one outermost rewrite at a time.
n(470).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- findall(W, word(W), Ws), each(Ws, 0, R).

word(comm(x*y, z)*i(conj(comm(x,z), y)*comm(y,z))).
word(conj(comm(comm(x,i(y)),z), y)*conj(comm(comm(y,i(z)),x), z)*conj(comm(comm(z,i(x)),y), x)).
word(comm(comm(x,y), comm(y,z))).

each([], R, R).
each([W|Ws], R0, R) :-
    subst(x, a*b, W, W1), subst(y, i(b)*c, W1, W2), subst(z, d, W2, W3),
    normal(W3, T, 0, Steps), depth(T, D),
    R1 is (R0*101+Steps+D) mod 1000003, each(Ws, R1, R).

eq(e*X, X).
eq(X*e, X).
eq(i(X)*X, e).
eq(X*i(X), e).
eq(i(X)*(X*Y), Y).
eq(X*(i(X)*Y), Y).
eq((X*Y)*Z, X*(Y*Z)).
eq(i(e), e).
eq(i(i(X)), X).
eq(i(X*Y), i(Y)*i(X)).
eq(conj(X,Y), i(Y)*(X*Y)).
eq(comm(X,Y), i(X)*conj(X,Y)).

normal(T, N, K0, K) :- step(T, U), !, K1 is K0+1, normal(U, N, K1, K).
normal(T, T, K, K).

step(T, U) :- eq(T, U), !.
step(T, U) :-
    compound(T), functor(T, F, N), step_arg(1, N, T, I, B),
    functor(U, F, N), arg(I, U, B), copy_others(N, I, T, U).

step_arg(I, _, T, I, B) :- arg(I, T, A), step(A, B), !.
step_arg(I, N, T, K, B) :- I < N, J is I+1, step_arg(J, N, T, K, B).

copy_others(0, _, _, _) :- !.
copy_others(J, I, T, U) :-
    ( J =:= I -> true ; arg(J, T, A), arg(J, U, A) ), K is J-1, copy_others(K, I, T, U).

subst(Old, New, Old, New) :- !.
subst(_, _, T, T) :- atomic(T), !.
subst(Old, New, T, U) :- functor(T, F, N), functor(U, F, N), subst_args(N, Old, New, T, U).
subst_args(0, _, _, _, _) :- !.
subst_args(I, Old, New, T, U) :-
    arg(I, T, A), subst(Old, New, A, B), arg(I, U, B), J is I-1, subst_args(J, Old, New, T, U).

depth(T, D) :- functor(T, _, N), deepest(N, T, 0, E), D is E+1.
deepest(0, _, D, D) :- !.
deepest(I, T, D0, D) :- arg(I, T, A), depth(A, E), D1 is max(D0, E), J is I-1, deepest(J, T, D1, D).
