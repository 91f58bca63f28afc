% A seed-sowing game played against itself with alpha-beta search.
% A position is b(MyPits, MyStore, YourPits, YourStore), seen by the mover.
n(80).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- play(b([4,4,4,4,4,4],0,[4,4,4,4,4,4],0), 16, 0, R).

play(B, Turns, R0, R) :-
    Turns > 0, search(4, B, -1000, 1000, Next, V), Next \== none, !,
    R1 is (R0*7+V+100) mod 1000003, T is Turns-1, play(Next, T, R1, R).
play(b(_,S,_,T), _, R0, R) :- R is R0+S+T.

search(0, B, _, _, none, V) :- !, value(B, V).
search(D, B, Alpha, Beta, Best, V) :-
    findall(C, move(B, C), Cs),
    (   Cs == [] -> Best = none, value(B, V)
    ;   E is D-1, best(Cs, E, Alpha, Beta, none, Best, V)
    ).

best([], _, Alpha, _, Best, Best, Alpha).
best([C|Cs], D, Alpha, Beta, Best0, Best, V) :-
    A is -Beta, B is -Alpha, search(D, C, A, B, _, W), U is -W,
    cutoff(C, U, Cs, D, Alpha, Beta, Best0, Best, V).

cutoff(C, U, _, _, _, Beta, _, C, U) :- U >= Beta, !.
cutoff(C, U, Cs, D, Alpha, Beta, _, Best, V) :- U > Alpha, !, best(Cs, D, U, Beta, C, Best, V).
cutoff(_, _, Cs, D, Alpha, Beta, Best0, Best, V) :- best(Cs, D, Alpha, Beta, Best0, Best, V).

value(b(Ms,S,Ys,T), V) :- total(Ms, 0, M), total(Ys, 0, Y), V is 4*(S-T)+M-Y.

move(b(Ms,S,Ys,T), b(Ys2,T,Ms2,S2)) :-
    lift(Ms, Ms1, Left), onward(Left, Ms1, S, Ys, Ms2, S1, Ys1), capture(Ys1, Ys, Ys2, S1, S2).

lift([N|Ps], [0|Qs], Left) :- N > 0, sow(Ps, N, Qs, Left).
lift([P|Ps], [P|Qs], Left) :- lift(Ps, Qs, Left).

sow(Ps, 0, Ps, 0) :- !.
sow([], N, [], N).
sow([P|Ps], N, [Q|Qs], Left) :- Q is P+1, M is N-1, sow(Ps, M, Qs, Left).

onward(0, Ms, S, Ys, Ms, S, Ys) :- !.
onward(N, Ms0, S0, Ys0, Ms, S, Ys) :-
    S1 is S0+1, N1 is N-1, sow(Ys0, N1, Ys1, N2), sow(Ms0, N2, Ms1, N3),
    onward(N3, Ms1, S1, Ys1, Ms, S, Ys).

capture([], [], [], S, S).
capture([2|Ps], [1|Os], [0|Qs], S0, S) :- !, S1 is S0+2, capture(Ps, Os, Qs, S1, S).
capture([P|Ps], [_|Os], [P|Qs], S0, S) :- capture(Ps, Os, Qs, S0, S).

total([], S, S).
total([X|Xs], A, S) :- B is A+X, total(Xs, B, S).
