% Scheduling: a small job shop and a project with a crew
:- use_module(library(clpfd)).

job(j1, [m1-3, m2-2, m3-2]).
job(j2, [m1-2, m3-1, m2-4]).
job(j3, [m2-4, m3-3]).

ops(_, [], _, _, []).
ops(J, [M-D|T], Prev, End, [op(J,M,S,D)|Ops]) :-
    S in 0..14, S #>= Prev, S + D #=< End,
    ops(J, T, S+D, End, Ops).

all_ops([], _, []).
all_ops([J-L|T], End, All) :-
    ops(J, L, 0, End, O), all_ops(T, End, R), append(O, R, All).

no_overlap([]).
no_overlap([H|T]) :- maplist(apart(H), T), no_overlap(T).
apart(op(_,M,S1,D1), op(_,M,S2,D2)) :- !, S1+D1 #=< S2 #\/ S2+D2 #=< S1.
apart(_, _).

start(op(_,_,S,_), S).

shop(Ops, End) :-
    findall(J-L, job(J,L), Js), End in 0..14,
    all_ops(Js, End, Ops), no_overlap(Ops),
    maplist(start, Ops, Ss),
    labeling([min(End)], [End|Ss]).

house(Starts, End) :-
    Starts = [A,B,C,D], Starts ins 0..8,
    Tasks = [task(A,3,EA,2,walls), task(B,2,EB,1,roof), task(C,2,EC,2,pipes), task(D,1,ED,1,paint)],
    EA #=< B, EC #=< D,
    cumulative(Tasks, [limit(3)]),
    End #= max(max(EA,EB), max(EC,ED)),
    once(labeling([min(End)], Starts)).

gantt(Ops, End, M) :-
    write(M), write(' '), Last is End-1,
    forall(between(0, Last, T),
       ( member(op(J,M,S,D), Ops), T >= S, T < S+D -> sub_atom(J,1,1,_,Ch), write(Ch) ; write('.') )),
    nl.

main :-
    once(shop(Ops, End)), format('makespan ~w~n', End),
    maplist(gantt(Ops, End), [m1,m2,m3]),
    house(S, E), print(S-E), nl.
