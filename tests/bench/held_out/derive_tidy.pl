% Higher derivatives, tidied after each step by a generic bottom-up rewriter.
n(430).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- findall(E, formula(E), Es), each(Es, 0, R).

formula((x^3+2*x)*(x^2-5)*(x+7)).
formula(sin(x^2)*exp(3*x)).
formula(log(log(x+1))).
formula((x+1)/(x^2+3)).
formula(cos(sin(x))-x*log(x)).

each([], R, R).
each([E|Es], R0, R) :- nth_derivative(4, E, D), leaves(D, R0, R1), each(Es, R1, R).

nth_derivative(0, E, E) :- !.
nth_derivative(N, E, D) :- d(E, x, E1), tidy(E1, E2), M is N-1, nth_derivative(M, E2, D).

d(U+V, X, A+B) :- !, d(U, X, A), d(V, X, B).
d(U-V, X, A-B) :- !, d(U, X, A), d(V, X, B).
d(U*V, X, A*V+U*B) :- !, d(U, X, A), d(V, X, B).
d(U/V, X, (A*V-U*B)/V^2) :- !, d(U, X, A), d(V, X, B).
d(U^N, X, N*U^M*A) :- !, M is N-1, d(U, X, A).
d(-U, X, -A) :- !, d(U, X, A).
d(sin(U), X, cos(U)*A) :- !, d(U, X, A).
d(cos(U), X, -(sin(U)*A)) :- !, d(U, X, A).
d(exp(U), X, A*exp(U)) :- !, d(U, X, A).
d(log(U), X, A/U) :- !, d(U, X, A).
d(X, X, 1) :- !.
d(_, _, 0).

tidy(E, E) :- atomic(E), !.
tidy(E, T) :- functor(E, F, N), functor(E1, F, N), tidy_args(N, E, E1), top(E1, T).
tidy_args(0, _, _) :- !.
tidy_args(I, E, T) :- arg(I, E, A), tidy(A, B), arg(I, T, B), J is I-1, tidy_args(J, E, T).

top(E, T) :- law(E, E1), !, top(E1, T).
top(E, E).

law(A+B, C) :- integer(A), integer(B), C is A+B.
law(0+A, A).
law(A+0, A).
law(A+A, 2*A).
law(A-0, A).
law(0-A, -A).
law(A-A, 0).
law(A*B, C) :- integer(B), ( integer(A) -> C is A*B ; C = B*A ).
law(0*_, 0).
law(1*A, A).
law(A*(B*C), D*C) :- integer(A), integer(B), D is A*B.
law(0/_, 0).
law(A^1, A).
law((A^M)^N, A^K) :- K is M*N.
law(-(-(A)), A).
law(-(A), B) :- integer(A), B is -A.

leaves(E, R0, R) :- atomic(E), !, R is R0+1.
leaves(E, R0, R) :- E =.. [_|As], leaves_list(As, R0, R).
leaves_list([], R, R).
leaves_list([A|As], R0, R) :- leaves(A, R0, R1), leaves_list(As, R1, R).
