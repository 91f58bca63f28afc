% Tabled reachability, left- and right-recursive, and an edit distance.
:- table way/2, onward/2, distance/3.
road(X, Y) :- between(0, 299, X), ( Y is (X * 7 + 1) mod 300 ; Y is (X + 13) mod 300 ).
:- dynamic(link/2).
way(X, Z) :- way(X, Y), link(Y, Z).
way(X, Y) :- link(X, Y).
onward(X, Y) :- link(X, Y).
onward(X, Z) :- link(X, Y), onward(Y, Z).
distance(0, J, J) :- !.
distance(I, 0, I) :- !.
distance(I, J, D) :- A is I - 1, B is J - 1, distance(A, J, P), distance(I, B, Q), distance(A, B, R),
    ( (I * I) mod 7 =:= (J * 3) mod 7 -> C = 0 ; C = 1 ), D is min(min(P, Q) + 1, R + C).
count(G, N) :- findall(x, G, L), length(L, N).
bench(R) :- forall(road(X, Y), assertz(link(X, Y))), count(way(_, _), A), count(onward(0, _), B), distance(200, 200, D), R is A + B + D.
