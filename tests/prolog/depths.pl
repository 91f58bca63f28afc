down(0).
down(N) :- N > 0, M is N - 1, down(M).
link(a, b).  link(b, a).  link(b, c).  link(c, d).
way(X, Y) :- link(X, Y).
way(X, Z) :- link(X, Y), way(Y, Z).
first(X) :- link(_, X), !.
first(none).
sorted(N, X) :- ( N < 0 -> !, X = negative ; \+ link(d, _), X = other ).
sorted(_, any).
