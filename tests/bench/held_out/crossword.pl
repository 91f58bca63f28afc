% Fill a crossword frame whose slots share variables, each word used once.
n(110).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :-
    words(As), spell(As, Ws), frame(Rows),
    columns(Rows, Cols), slots(Rows, Across), slots(Cols, Down), weave(Across, Down, Slots),
    findall(Rows, fill(Slots, Ws), Grids), length(Grids, R).

frame([[_,_,_,_,_],
       [_,#,_,#,_],
       [_,_,_,_,_],
       [_,#,_,#,_],
       [_,_,_,_,_]]).

words([start, stare, state, store, arena, aside, about, adore, alert, agent, trees, treat,
       trend, tense, taste, enter, erase, event, elder, onset, otter, opera, reset, roast,
       raise, risen, ridge, nurse, niece, inner, irate, dress, dealt, least, lease, ashes,
       sheet, scent, spare, paste, eaten, tress, tread, abode, cat, tree, stones, rest]).

spell([], []).
spell([A|As], [W|Ws]) :- atom_chars(A, W), spell(As, Ws).

columns([[]|_], []) :- !.
columns(Rows, [C|Cs]) :- firsts(Rows, C, Rest), columns(Rest, Cs).
firsts([], [], []).
firsts([[X|Xs]|Rs], [X|C], [Xs|Rest]) :- firsts(Rs, C, Rest).

slots([], []).
slots([Line|Ls], Ss) :- runs(Line, Ss, Rest), slots(Ls, Rest).
runs([], S, S) :- !.
runs(Line, S0, S) :-
    run(Line, Run, Rest), ( Run = [_,_|_] -> S0 = [Run|S1] ; S0 = S1 ), runs(Rest, S1, S).
run([], [], []).
run([X|Xs], [], Xs) :- X == (#), !.
run([X|Xs], [X|Run], Rest) :- run(Xs, Run, Rest).

weave([], L, L).
weave([X|Xs], Ys, [X|Zs]) :- weave(Ys, Xs, Zs).

fill([], _).
fill([S|Ss], Ws) :- pick(S, Ws, Rest), fill(Ss, Rest).
pick(X, [X|L], L).
pick(X, [Y|L], [Y|M]) :- pick(X, L, M).
