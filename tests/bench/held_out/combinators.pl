% Compile a small functional language to combinators and reduce the result.
:- op(200, yfx, @).
n(730).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- run(fib@9, A), run(gcd@1071@462, B), run(total@(squares@(upto@1@10)), C), R is A*100000+B*1000+C.

def(fib, [n], if@(lt@v(n)@2)@v(n)@(add@(fib@(sub@v(n)@1))@(fib@(sub@v(n)@2)))).
def(gcd, [a,b], if@(lt@v(b)@1)@v(a)@(gcd@v(b)@(rem@v(a)@v(b)))).
def(nil, [n,c], v(n)).
def(cons, [h,t,n,c], v(c)@v(h)@v(t)).
def(upto, [a,b], if@(lt@v(b)@v(a))@nil@(cons@v(a)@(upto@(add@v(a)@1)@v(b)))).
def(squares, [l], v(l)@nil@fn([h,t], cons@(mul@v(h)@v(h))@(squares@v(t)))).
def(total, [l], v(l)@0@fn([h,t], add@v(h)@(total@v(t)))).

run(E, V) :- findall(F-C, (def(F, Xs, B), compile(fn(Xs,B), C)), Env), reduce(E, [], Env, V).

compile(fn([],B), C) :- !, compile(B, C).
compile(fn([X|Xs],B), C) :- !, compile(fn(Xs,B), D), abstract(D, X, C).
compile(A@B, C@D) :- !, compile(A, C), compile(B, D).
compile(X, X).

abstract(v(X), X, i) :- !.
abstract(A@B, X, C) :- !, abstract(A, X, P), abstract(B, X, Q), combine(P, Q, C).
abstract(E, _, k@E).

combine(k@P, k@Q, k@(P@Q)) :- !.
combine(k@P, i, P) :- !.
combine(k@P, Q, b@P@Q) :- !.
combine(P, k@Q, c@P@Q) :- !.
combine(P, Q, s@P@Q).

reduce(F@A, St, Env, V) :- !, reduce(F, [A|St], Env, V).
reduce(N, [], _, N) :- integer(N), !.
reduce(F, St, Env, V) :- redex(F, St, Env, E, Rest), !, reduce(E, Rest, Env, V).
reduce(F, St, Env, V) :- lookup(Env, F, E), reduce(E, St, Env, V).

redex(i, [X|S], _, X, S).
redex(k, [X,_|S], _, X, S).
redex(s, [F,G,X|S], _, F, [X,G@X|S]).
redex(b, [F,G,X|S], _, F, [G@X|S]).
redex(c, [F,G,X|S], _, F, [X,G|S]).
redex(if, [C,T,E|S], Env, X, S) :- reduce(C, [], Env, V), ( V =:= 0 -> X = E ; X = T ).
redex(add, [A,B|S], Env, V, S) :- both(A, B, Env, X, Y), V is X+Y.
redex(sub, [A,B|S], Env, V, S) :- both(A, B, Env, X, Y), V is X-Y.
redex(mul, [A,B|S], Env, V, S) :- both(A, B, Env, X, Y), V is X*Y.
redex(rem, [A,B|S], Env, V, S) :- both(A, B, Env, X, Y), V is X mod Y.
redex(lt, [A,B|S], Env, V, S) :- both(A, B, Env, X, Y), ( X < Y -> V = 1 ; V = 0 ).

both(A, B, Env, X, Y) :- reduce(A, [], Env, X), reduce(B, [], Env, Y).

lookup([F-E|_], F, E) :- !.
lookup([_|Env], F, E) :- lookup(Env, F, E).
