% Exercise 12.2: word frequencies and a Caesar cipher on files
:- dynamic word/2.

readWord(S, W, Last) :- get_code(S, C), rest(C, S, Cs, Last), atom_codes(W, Cs).

rest(-1, _, [], eof) :- !.
rest(C, S, [L|Cs], Last) :- code_type(C, alpha), !,
    lower(C, L), get_code(S, N), rest(N, S, Cs, Last).
rest(_, _, [], more).

lower(C, L) :- C >= 0'A, C =< 0'Z, !, L is C+32.
lower(C, C).

note('') :- !.
note(W) :- retract(word(W,N)), !, M is N+1, assertz(word(W,M)).
note(W) :- assertz(word(W,1)).

words(S) :- at_end_of_stream(S), !.
words(S) :- readWord(S, W, _), note(W), words(S).

caesar(K, From, To) :-
    seeing(OldIn), telling(OldOut),
    see(From), tell(To), get0(C), shift_all(C, K), seen, told,
    see(OldIn), tell(OldOut).
shift_all(-1, _) :- !.
shift_all(C, K) :-
    ( between(0'a, 0'z, C) -> D is (C-0'a+K) mod 26 + 0'a ; D = C ),
    put(D), get0(N), shift_all(N, K).

lines(S, L) :- read_line_to_codes(S, Cs),
    ( Cs == end_of_file -> L = [] ; L = [Cs|T], lines(S, T) ).

main :-
    open('poem.txt', read, S), peek_char(S, First), writeln(First), words(S), close(S),
    findall(N-W, (word(W,N), N > 1), L), msort(L, Up), reverse(Up, Down),
    forall(member(N-W, Down), format("~w~t~8|~*c~n", [W, N, 0'#])),
    caesar(3, 'poem.txt', 'secret.txt'), caesar(-3, 'secret.txt', 'back.txt'),
    open('secret.txt', read, S2), lines(S2, Ls), close(S2),
    forall(nth1(I, Ls, Cs), format("~d: ~s~n", [I, Cs])),
    read_file_to_codes('poem.txt', A, []), read_file_to_codes('back.txt', B, []),
    ( A == B -> writeln(same) ; writeln(different) ), size_file('back.txt', Size), writeln(Size).
