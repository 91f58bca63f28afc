% Huffman coding: count by merge sort, build the tree, encode and decode.
n(680).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :-
    findall(C, (line(A), atom_chars(A, Cs), in(C, Cs)), Text),
    length(Text, N), merge_sort(N, Text, [], Sorted),
    counts(Sorted, Leaves), keysort(Leaves, Queue), build(Queue, Tree),
    codes(Tree, [], Table, []), encode(Text, Table, Bits),
    decode(Bits, Tree, Back), Back == Text, length(Bits, R).

line('The ferry left the quay a little after six, with eleven passengers and a crate of hens. ').
line('Nobody spoke until the lighthouse had slipped behind the headland, and then only to ask ').
line('whether the fog would lift before Jura. The mate thought not; the skipper, who had made ').
line('the crossing exactly four thousand times, just gazed at the compass and poured more tea. ').
line('By noon the sea was as flat as zinc, and the hens had gone quietly to sleep in the sun.').

merge_sort(1, [X|L], L, [X]) :- !.
merge_sort(N, L0, L, S) :-
    A is N // 2, B is N-A, merge_sort(A, L0, L1, P), merge_sort(B, L1, L, Q), merged(P, Q, S).
merged([], L, L) :- !.
merged(L, [], L) :- !.
merged([X|Xs], [Y|Ys], [X|Zs]) :- X @=< Y, !, merged(Xs, [Y|Ys], Zs).
merged(Xs, [Y|Ys], [Y|Zs]) :- merged(Xs, Ys, Zs).

counts([], []).
counts([C|Cs], [N-leaf(C)|Ls]) :- same(Cs, C, 1, N, Rest), counts(Rest, Ls).
same([C|Cs], C, N0, N, Rest) :- !, N1 is N0+1, same(Cs, C, N1, N, Rest).
same(Rest, _, N, N, Rest).

build([_-T], T) :- !.
build([V-A,W-B|Q], T) :- S is V+W, insert(Q, S, fork(A,B), Q1), build(Q1, T).
insert([W-U|Q], S, T, [W-U|P]) :- W =< S, !, insert(Q, S, T, P).
insert(Q, S, T, [S-T|Q]).

codes(leaf(C), Path) --> {rev(Path, [], Code)}, [C-Code].
codes(fork(A,B), Path) --> codes(A, [0|Path]), codes(B, [1|Path]).

encode([], _, []).
encode([C|Cs], Table, Bits) :- in(C-Code, Table), !, conc(Code, Rest, Bits), encode(Cs, Table, Rest).

decode([], _, []).
decode([B|Bs], T, [C|Cs]) :- descend(T, C, [B|Bs], Rest), decode(Rest, T, Cs).
descend(leaf(C), C) --> [].
descend(fork(A,_), C) --> [0], descend(A, C).
descend(fork(_,B), C) --> [1], descend(B, C).

in(X, [X|_]).
in(X, [_|L]) :- in(X, L).
conc([], L, L).
conc([X|A], B, [X|C]) :- conc(A, B, C).
rev([], A, A).
rev([X|L], A, R) :- rev(L, [X|A], R).
