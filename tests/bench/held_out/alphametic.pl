% Cryptarithmetic additions, solved column by column with carries.
n(180).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- findall(V, (puzzle(Ws, S), solve(Ws, S), value(S, 0, V)), Vs), total(Vs, 0, R).

puzzle([[_C,R,O,S,S], [R,O,A,D,S]], [D,A,_N,_G,_E,R]).
puzzle([[B,A,_S,_E], [B,A,L,L]], [_,A,_,_,_]) :- L = 5.
puzzle([[_F,O,R,T,Y], [T,E,N], [T,E,N]], [_S,_I,_X,T,Y]) :- O \== R.
puzzle([[T,W,O], [T,W,O]], [_F,O,_U,_R]).
puzzle([[E,A,T], [T,_H,A,T]], [A,P,P,_L,E]).

solve(Words, Sum) :-
    reverse_all(Words, Rs), rev(Sum, [], RS),
    columns(RS, Rs, 0, [0,1,2,3,4,5,6,7,8,9]),
    no_leading_zero([Sum|Words]).

columns([], _, 0, _).
columns([D|Ds], Words, Carry, Free0) :-
    column(Words, Rest, Carry, S, Free0, Free1),
    V is S mod 10, Carry1 is S // 10,
    ( var(D) -> D = V, pick(D, Free1, Free) ; D =:= V, Free = Free1 ),
    columns(Ds, Rest, Carry1, Free).

column([], [], S, S, F, F).
column([[]|Ws], Rest, S0, S, F0, F) :- column(Ws, Rest, S0, S, F0, F).
column([[D|Ds]|Ws], [Ds|Rest], S0, S, F0, F) :-
    digit(D, F0, F1), S1 is S0+D, column(Ws, Rest, S1, S, F1, F).

digit(D, F, F) :- nonvar(D), !.
digit(D, F0, F) :- pick(D, F0, F).

pick(X, [X|L], L).
pick(X, [Y|L], [Y|M]) :- pick(X, L, M).

no_leading_zero([]).
no_leading_zero([[D|_]|Ws]) :- D > 0, no_leading_zero(Ws).

reverse_all([], []).
reverse_all([W|Ws], [R|Rs]) :- rev(W, [], R), reverse_all(Ws, Rs).
rev([], A, A).
rev([X|L], A, R) :- rev(L, [X|A], R).

value([], V, V).
value([D|Ds], A, V) :- B is 10*A+D, value(Ds, B, V).
total([], S, S).
total([X|Xs], A, S) :- B is A+X, total(Xs, B, S).
