% A 2-3 tree dictionary: insertion, lookup and traversal.
n(160).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :-
    keys(1500, 11, Ks), add_all(Ks, nil, T),
    keys(1500, 29, Qs), hits(Qs, T, 0, H),
    listed(T, L, []), length(L, N), height(T, D),
    R is (H*10000+N)*100+D.

keys(0, _, []) :- !.
keys(N, S0, [K|Ks]) :- S is (S0*1093+18257) mod 86436, K is S mod 4001, M is N-1, keys(M, S, Ks).

add_all([], T, T).
add_all([K|Ks], T0, T) :- add(T0, K, T1), add_all(Ks, T1, T).

add(T, K, T) :- present(K, T), !.
add(T0, K, T) :- ins(T0, K, Result), root(Result, T).
root(fit(T), T).
root(split(A,K,B), n2(A,K,B)).

ins(nil, K, split(nil,K,nil)).
ins(n2(A,X,B), K, fit(T)) :- K < X, !, ins(A, K, R), left2(R, X, B, T).
ins(n2(A,X,B), K, fit(T)) :- ins(B, K, R), right2(R, A, X, T).
ins(n3(A,X,B,Y,C), K, T) :- K < X, !, ins(A, K, R), left3(R, X, B, Y, C, T).
ins(n3(A,X,B,Y,C), K, T) :- K < Y, !, ins(B, K, R), middle3(R, A, X, Y, C, T).
ins(n3(A,X,B,Y,C), K, T) :- ins(C, K, R), right3(R, A, X, B, Y, T).

left2(fit(A), X, B, n2(A,X,B)).
left2(split(P,K,Q), X, B, n3(P,K,Q,X,B)).
right2(fit(B), A, X, n2(A,X,B)).
right2(split(P,K,Q), A, X, n3(A,X,P,K,Q)).
left3(fit(A), X, B, Y, C, fit(n3(A,X,B,Y,C))).
left3(split(P,K,Q), X, B, Y, C, split(n2(P,K,Q),X,n2(B,Y,C))).
middle3(fit(B), A, X, Y, C, fit(n3(A,X,B,Y,C))).
middle3(split(P,K,Q), A, X, Y, C, split(n2(A,X,P),K,n2(Q,Y,C))).
right3(fit(C), A, X, B, Y, fit(n3(A,X,B,Y,C))).
right3(split(P,K,Q), A, X, B, Y, split(n2(A,X,B),Y,n2(P,K,Q))).

present(K, n2(A,X,B)) :- ( K < X -> present(K, A) ; K > X -> present(K, B) ; true ).
present(K, n3(A,X,B,Y,C)) :- ( K < X -> present(K, A) ; K > X -> present(K, n2(B,Y,C)) ; true ).

hits([], _, H, H).
hits([K|Ks], T, H0, H) :- ( present(K, T) -> H1 is H0+1 ; H1 = H0 ), hits(Ks, T, H1, H).

listed(nil) --> [].
listed(n2(A,X,B)) --> listed(A), [X], listed(B).
listed(n3(A,X,B,Y,C)) --> listed(A), [X], listed(B), [Y], listed(C).

height(nil, 0).
height(n2(A,_,_), H) :- height(A, G), H is G+1.
height(n3(A,_,_,_,_), H) :- height(A, G), H is G+1.
