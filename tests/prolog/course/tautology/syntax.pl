:- module(syntax, [op(200, fy, ~), op(600, xfy, &), op(610, xfy, v), op(620, xfy, ==>), atoms/2]).

atoms(F, As) :- phrase(walk(F), L), sort(L, As).
walk(A) --> { atom(A) }, !, [A].
walk(F) --> { F =.. [_|Args] }, walk_all(Args).
walk_all([]) --> [].
walk_all([H|T]) --> walk(H), walk_all(T).
