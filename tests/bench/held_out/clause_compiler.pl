% Compile Prolog clauses to abstract machine instructions, with a peephole pass.
n(9300).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- findall(C, source(C), Cs), compile_all(Cs, 0, R).

source((app([H|T],L,[H|R]) :- app(T,L,R))).
source((qs([X|L],R,R0) :- part(L,X,A,B), qs(B,R1,R0), qs(A,R,[X|R1]))).
source((d(U/V,X,(A*V-U*B)/(V*V)) :- d(U,X,A), d(V,X,B))).
source((rot(t(t(A,X,B),Y,C),t(A,X,t(B,Y,C))) :- ok(A,[left,X]), ok(C,[right,Y]))).
source((move(s([A,B|C],p(X,Y),N),s([B,A|C],p(Y,X),s(N))) :- legal(f(A,g(B,1)),[X,Y,2]))).
source((ev(if(C,T,E),Env,V) :- ev(C,Env,B), pick(B,[yes-T,no-E],X), ev(X,Env,V))).

compile_all([], R, R).
compile_all([C|Cs], R0, R) :-
    clause_code(C, Code, []), peephole(Code, Opt), length(Opt, N),
    R1 is (R0*37+N) mod 1000003, compile_all(Cs, R1, R).

clause_code((H :- B)) -->
    [allocate], {functor(H, _, N)}, head_args(1, N, H, s([],8), S), body(B, S), [deallocate, proceed].

head_args(I, N, _, S, S) --> {I > N}, !.
head_args(I, N, H, S0, S) --> {arg(I, H, A), J is I+1}, match(A, I, S0, S1), head_args(J, N, H, S1, S).

match(V, R, S0, S) --> {var(V)}, !, {register(V, K, X, S0, S)}, [get(K,X,R)].
match(C, R, S, S) --> {atomic(C)}, !, [get_const(C,R)].
match(T, R, S0, S) -->
    {functor(T, F, N)}, [get_struct(F/N,R)], cells(1, N, T, Later, S0, S1), pending(Later, S1, S).

cells(I, N, _, [], S, S) --> {I > N}, !.
cells(I, N, T, L0, S0, S) --> {arg(I, T, A), J is I+1}, cell(A, L0, L, S0, S1), cells(J, N, T, L, S1, S).

cell(V, L, L, S0, S) --> {var(V)}, !, {register(V, K, X, S0, S)}, [unify(K,X)].
cell(C, L, L, S, S) --> {atomic(C)}, !, [unify_const(C)].
cell(T, [T-X|L], L, s(Vs,X), s(Vs,Y)) --> {Y is X+1}, [unify(first,X)].

pending([], S, S) --> [].
pending([T-X|L], S0, S) --> match(T, X, S0, S1), pending(L, S1, S).

body((A,B), S0) --> !, goal(A, S0, S), body(B, S).
body(A, S) --> goal(A, S, _).
goal(G, S0, S) --> {functor(G, F, N)}, goal_args(1, N, G, S0, S), [call(F/N)].

goal_args(I, N, _, S, S) --> {I > N}, !.
goal_args(I, N, G, S0, S) --> {arg(I, G, A), J is I+1}, build(A, I, S0, S1), goal_args(J, N, G, S1, S).

build(V, R, S0, S) --> {var(V)}, !, {register(V, K, X, S0, S)}, [put(K,X,R)].
build(C, R, S, S) --> {atomic(C)}, !, [put_const(C,R)].
build(T, R, S0, S) --> [put(first,R,R)], match(T, R, S0, S).

register(V, again, X, s(Vs,N), s(Vs,N)) :- seen(Vs, V, X), !.
register(V, first, N, s(Vs,N), s([V-N|Vs],M)) :- M is N+1.
seen([W-Y|Vs], V, X) :- ( V == W -> X = Y ; seen(Vs, V, X) ).

peephole([], []).
peephole([I|Is], Out) :- better(I, Is, Js), !, peephole(Js, Out).
peephole([I|Is], [I|Out]) :- peephole(Is, Out).

better(call(P), [deallocate,proceed|L], [deallocate,execute(P)|L]).
better(put(first,R,R), [get_struct(F,R)|L], [put_struct(F,R)|L]).
better(get_struct(F/2,R), L, [get_list(R)|L]) :- functor([_|_], F, 2).
better(unify_const([]), L, [unify_nil|L]).
better(unify(first,X), [unify(first,Y)|L], [unify_pair(X,Y)|L]).
