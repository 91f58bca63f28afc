% Groundness analysis of a logic program: abstract interpretation to a fixpoint.
n(500).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- fix([main(g,u)-none, main(u,g)-none], Table), score(Table, 0, R).

cl(main(X,Y), [flat(X,A), qs(A,B), perm(B,C), rev(C,D), tree(D,T), walk(T,Y)]).
cl(app([],L,L), []).
cl(app([H|T],L,[H|R]), [app(T,L,R)]).
cl(rev([],[]), []).
cl(rev([H|T],R), [rev(T,S), app(S,[H],R)]).
cl(flat(leaf(X),[X]), []).
cl(flat(fork(A,B),L), [flat(A,M), flat(B,N), app(M,N,L)]).
cl(qs([],[]), []).
cl(qs([X|L],S), [part(L,X,A,B), qs(A,C), qs(B,D), app(C,[X|D],S)]).
cl(part([],_,[],[]), []).
cl(part([Y|L],X,[Y|A],B), [Y < X, part(L,X,A,B)]).
cl(part([Y|L],X,A,[Y|B]), [X < Y, part(L,X,A,B)]).
cl(perm([],[]), []).
cl(perm(L,[X|P]), [app(A,[X|B],L), app(A,B,M), perm(M,P)]).
cl(tree([],nil), []).
cl(tree(L,t(A,X,B)), [app(M,[X|N],L), tree(M,A), tree(N,B)]).
cl(walk(nil,[]), []).
cl(walk(t(A,X,B),L), [walk(A,M), walk(B,N), app(M,[X|N],L)]).

fix(T0, T) :- pass(T0, T0, T1), ( T1 == T0 -> T = T0 ; fix(T1, T) ).

pass([], T, T).
pass([Call-_|Es], T0, T) :-
    functor(Call, F, N), functor(H, F, N),
    findall(H-B, cl(H, B), Cs), clauses(Cs, Call, T0, T1), pass(Es, T1, T).

clauses([], _, T, T).
clauses([H-B|Cs], Call, T0, T) :-
    impose(Call, H), goals(B, Ok, T0, T1),
    ( Ok == yes -> pattern(H, Exit), update(T1, Call, Exit, T2) ; T2 = T1 ),
    clauses(Cs, Call, T2, T).

goals([], yes, T, T).
goals([X < Y|Gs], Ok, T0, T) :- !, make_ground(X), make_ground(Y), goals(Gs, Ok, T0, T).
goals([G|Gs], Ok, T0, T) :-
    pattern(G, Call),
    (   entry(T0, Call, Exit)
    ->  ( Exit == none -> Ok = no, T = T0 ; impose(Exit, G), goals(Gs, Ok, T0, T) )
    ;   Ok = no, T = [Call-none|T0]
    ).

entry([C-E|T], Call, Exit) :- ( C == Call -> Exit = E ; entry(T, Call, Exit) ).
update([C-E|T], C, X, [C-J|T]) :- !, join(E, X, J).
update([P|T], C, X, [P|U]) :- update(T, C, X, U).

join(none, X, X) :- !.
join(A, B, C) :- A =.. [F|As], B =.. [F|Bs], lubs(As, Bs, Cs), C =.. [F|Cs].
lubs([], [], []).
lubs([A|As], [B|Bs], [C|Cs]) :- ( A == B -> C = A ; C = u ), lubs(As, Bs, Cs).

pattern(G, P) :- G =.. [F|As], modes(As, Ms), P =.. [F|Ms].
modes([], []).
modes([A|As], [M|Ms]) :- ( ground(A) -> M = g ; M = u ), modes(As, Ms).

impose(P, G) :- functor(P, _, N), impose(N, P, G).
impose(0, _, _) :- !.
impose(I, P, G) :- ( arg(I, P, g) -> arg(I, G, A), make_ground(A) ; true ), J is I-1, impose(J, P, G).

make_ground(T) :- var(T), !, T = g.
make_ground(T) :- functor(T, _, N), ground_args(N, T).
ground_args(0, _) :- !.
ground_args(I, T) :- arg(I, T, A), make_ground(A), J is I-1, ground_args(J, T).

score([], R, R).
score([_-E|T], R0, R) :- E =.. [_|Ms], count_g(Ms, R0, R1), R2 is R1+100, score(T, R2, R).
count_g([], R, R).
count_g([M|Ms], R0, R) :- ( M == g -> R1 is R0+1 ; R1 = R0 ), count_g(Ms, R1, R).
