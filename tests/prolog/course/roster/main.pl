%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%
% Nurse rostering  (0 off, 1 day, 2 night)
%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%%
:- use_module(library(clpfd)).

nurses([ana, ben, chloe, dev]).
holiday(ana, 1).
holiday(dev, 5).

roster(Rows) :-
    nurses(Ns), maplist(week, Ns, Rows),
    transpose(Rows, Days), maplist(cover, Days),
    append(Rows, Vs), labeling([], Vs).

week(N, Row) :-
    length(Row, 5), Row ins 0..2,
    global_cardinality(Row, [0-Off, 1-_, 2-Nights]),
    Off in 1..2, Nights #=< 2,
    neighbours(Row, Ps),
    tuples_in(Ps, [[0,0],[0,1],[0,2],[1,0],[1,1],[1,2],[2,0],[2,2]]),
    (holiday(N, D) -> nth1(D, Row, 0) ; true).

neighbours([_], []).
neighbours([A,B|T], [[A,B]|R]) :- neighbours([B|T], R).

cover(Day) :- global_cardinality(Day, [0-1, 1-2, 2-1]).

% the same rule again as an automaton, as asked in part 3
legal(Row) :-
    automaton(Row, [source(a), sink(a), sink(n)],
              [arc(a,0,a), arc(a,1,a), arc(a,2,n), arc(n,2,n), arc(n,0,a)]).

letter(0, -). letter(1, 'D'). letter(2, 'N').

line(N, Row) :-
    maplist(letter, Row, Ls), atomic_list_concat(Ls, ' ', A),
    format('~w~t~8|~w~n', [N, A]).

main :-
    roster(Rows), !, nurses(Ns), maplist(line, Ns, Rows),
    (maplist(legal, Rows) -> writeln(legal) ; writeln(illegal)),
    length(R, 3), legal(R), findall(R, label(R), All), length(All, K), writeln(K).
