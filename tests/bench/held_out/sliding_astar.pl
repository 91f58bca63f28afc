% The eight puzzle by A*: a skew heap of open states and a tree of closed ones.
% A state lists the squares of the blank and of tiles 1 to 8.
n(180).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- findall(K, (start(S), solve(S, K)), Ks), hash(Ks, 0, R).

goal([3/3, 1/1,2/1,3/1, 1/2,2/2,3/2, 1/3,2/3]).
start([2/2, 2/1,3/3,3/1, 1/2,2/3,3/2, 1/3,1/1]).
start([1/1, 2/1,2/2,3/1, 1/2,3/2,3/3, 1/3,2/3]).
start([2/2, 3/3,2/1,2/3, 3/1,1/2,3/2, 1/1,1/3]).

solve(S, K) :-
    estimate(S, H), search(h(H,n(0,[S]),nil,nil), nil, 0, Expanded, Path),
    length(Path, L), K is Expanded*100+L.

search(h(_,n(_,[S|P]),_,_), _, K, K, [S|P]) :- goal(S), !.
search(h(_,n(G,[S|P]),L,R), Closed, K0, K, Path) :-
    meld(L, R, Open),
    (   add_new(Closed, S, Closed1)
    ->  findall(T, move(S, T), Ts), G1 is G+1, K1 is K0+1,
        push(Ts, G1, [S|P], Open, Open1), search(Open1, Closed1, K1, K, Path)
    ;   search(Open, Closed, K0, K, Path)
    ).

push([], _, _, H, H).
push([T|Ts], G, P, H0, H) :-
    estimate(T, E), F is G+E, meld(h(F,n(G,[T|P]),nil,nil), H0, H1), push(Ts, G, P, H1, H).

move([Blank|Ts], [T|Us]) :- swap(Blank, T, Ts, Us).
swap(B, T, [T|Ts], [B|Ts]) :- distance(B, T, 1).
swap(B, T, [U|Ts], [U|Us]) :- swap(B, T, Ts, Us).

distance(X/Y, U/V, D) :- D is abs(X-U)+abs(Y-V).
estimate([_|Ts], H) :- goal([_|Gs]), distances(Ts, Gs, 0, H).
distances([], [], H, H).
distances([T|Ts], [G|Gs], H0, H) :- distance(T, G, D), H1 is H0+D, distances(Ts, Gs, H1, H).

meld(nil, H, H) :- !.
meld(H, nil, H) :- !.
meld(h(F,X,L,R), H, h(F,X,M,L)) :- H = h(G,_,_,_), F =< G, !, meld(R, H, M).
meld(H, h(F,X,L,R), h(F,X,M,L)) :- meld(R, H, M).

add_new(nil, S, t(nil,S,nil)).
add_new(t(L,X,R), S, T) :- compare(O, S, X), add_new(O, L, X, R, S, T).
add_new(<, L, X, R, S, t(M,X,R)) :- add_new(L, S, M).
add_new(>, L, X, R, S, t(L,X,M)) :- add_new(R, S, M).

hash([], H, H).
hash([X|Xs], H0, H) :- H1 is (H0*31+X) mod 1000003, hash(Xs, H1, H).
