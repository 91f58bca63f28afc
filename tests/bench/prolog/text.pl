% Making, splitting and searching names, and counting words.
letter(N, C) :- C is 0'a + (N * N + N // 7) mod 26.
word(N, W) :- letter(N, A), M is N // 3, letter(M, B), K is N // 11, letter(K, C), atom_codes(W, [A, B, C]).
line(N, L) :- word(N, A), M is N + 1, word(M, B), atom_concat(A, ' ', C), atom_concat(C, B, D), number_codes(N, Cs), atom_codes(E, Cs), atom_concat(D, E, L).
tokens([], []).
tokens([C|Cs], Ts) :- ( C >= 0'a -> rest(Cs, Ls, Rest), atom_codes(T, [C|Ls]), Ts = [T|Us], tokens(Rest, Us) ; tokens(Cs, Ts) ).
rest([C|Cs], [C|Ls], Rest) :- C >= 0'a, !, rest(Cs, Ls, Rest).
rest(Rest, [], Rest).
token(T) :- between(1, 60000, N), line(N, L), atom_codes(L, Cs), tokens(Cs, Ts), member(T, Ts).
mirrored(W) :- atom_chars(W, Cs), reverse(Cs, Cs).
vowel(W) :- sub_atom(W, _, 1, _, C), memberchk(C, [a, e, i, o, u]), !.
bench(R) :- findall(T, token(T), Ts), sort(Ts, Us), length(Us, A),
    findall(N, (member(T, Ts), vowel(T), \+ mirrored(T), atom_length(T, N)), Ns), length(Ns, B), R is A + B.
