% Rewrite a conjecture with lemmas to an if-expression, then check every branch.
n(4).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :-
    conjecture(C), rewrite(C, T),
    ( valid(T, [], []) -> V = 1 ; V = 0 ),
    size(T, 0, S), R is 2*S+V.

conjecture(implies(and(implies(A,B), and(implies(B,C), implies(C,D))), implies(A,D))) :-
    A = p(sum(sum(a,b), sum(c,zero))),
    B = p(prod(prod(a,b), sum(c,d))),
    C = or(elem(a, rev(cat(cat(x,y), nil))), less(sum(a,c), sum(a,d))),
    D = less(len(rev(cat(x,y))), diff(sum(a,b), a)).

rewrite(T, T) :- atomic(T), !.
rewrite(T, New) :-
    functor(T, F, N), functor(Mid, F, N),
    rewrite_args(N, T, Mid),
    ( lemma(Mid, Next) -> rewrite(Next, New) ; New = Mid ).

rewrite_args(0, _, _) :- !.
rewrite_args(I, T, M) :-
    arg(I, T, A), arg(I, M, B), rewrite(A, B),
    J is I-1, rewrite_args(J, T, M).

lemma(and(P,Q), if(P, if(Q,t,f), f)).
lemma(or(P,Q), if(P, t, if(Q,t,f))).
lemma(not(P), if(P,f,t)).
lemma(implies(P,Q), if(P, if(Q,t,f), t)).
lemma(if(if(A,B,C),D,E), if(A, if(B,D,E), if(C,D,E))).
lemma(sum(sum(X,Y),Z), sum(X,sum(Y,Z))).
lemma(sum(X,zero), fix(X)).
lemma(prod(X,sum(Y,Z)), sum(prod(X,Y),prod(X,Z))).
lemma(prod(prod(X,Y),Z), prod(X,prod(Y,Z))).
lemma(diff(X,X), zero).
lemma(diff(sum(X,Y),X), fix(Y)).
lemma(less(sum(X,Y),sum(X,Z)), less(Y,Z)).
lemma(cat(cat(X,Y),Z), cat(X,cat(Y,Z))).
lemma(cat(X,nil), X).
lemma(rev(cat(X,Y)), cat(rev(Y),rev(X))).
lemma(len(rev(X)), len(X)).
lemma(len(cat(X,Y)), sum(len(X),len(Y))).
lemma(elem(X,cat(Y,Z)), or(elem(X,Y),elem(X,Z))).
lemma(elem(X,rev(Y)), elem(X,Y)).

valid(if(C,T,E), Yes, No) :- !,
    (   holds(C, Yes) -> valid(T, Yes, No)
    ;   fails(C, No) -> valid(E, Yes, No)
    ;   valid(T, [C|Yes], No), valid(E, Yes, [C|No])
    ).
valid(X, Yes, _) :- holds(X, Yes).

holds(t, _) :- !.
holds(X, L) :- among(X, L).
fails(f, _) :- !.
fails(X, L) :- among(X, L).

among(X, [X|_]) :- !.
among(X, [_|L]) :- among(X, L).

size(T, S0, S) :- functor(T, _, N), S1 is S0+1, size_args(N, T, S1, S).
size_args(0, _, S, S) :- !.
size_args(I, T, S0, S) :- arg(I, T, A), size(A, S0, S1), J is I-1, size_args(J, T, S1, S).
