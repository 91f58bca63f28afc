% Naive reverse, and the usual small list predicates.
join([], L, L).
join([H|T], L, [H|R]) :- join(T, L, R).
flip([], []).
flip([H|T], R) :- flip(T, S), join(S, [H], R).
upto(N, N, [N]) :- !.
upto(I, N, [I|T]) :- J is I + 1, upto(J, N, T).
size([], 0).
size([_|T], N) :- size(T, M), N is M + 1.
rounds(0, _) :- !.
rounds(N, L) :- \+ \+ (flip(L, R), size(R, _)), M is N - 1, rounds(M, L).
bench(N) :- upto(1, 40, L), rounds(20000, L), flip(L, [N|_]).
