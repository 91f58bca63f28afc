:- use_module(library(clpfd)).

%% queens(+N, -Qs)
%  Qs[i] is the row of the queen in column i
queens(N, Qs) :-
	length(Qs, N),
	Qs ins 1..N,
	safe(Qs).

safe([]).
safe([Q|Qs]) :- no_attack(Qs, Q, 1), safe(Qs).

no_attack([], _, _).
no_attack([Q|Qs], Q0, D) :-
	Q0 #\= Q,
	abs(Q0 - Q) #\= D,
	D1 #= D + 1,
	no_attack(Qs, Q0, D1).

draw(Qs) :- length(Qs, N), forall(member(Q, Qs), draw_row(Q, N)).
draw_row(Q, N) :-
	between(1, N, I),
	(I =:= Q -> write(' Q') ; write(' .')),
	fail.
draw_row(_, _) :- nl.

% comparing the strategies for the report
try(Opts) :-
	queens(8, Qs),
	once(labeling(Opts, Qs)),
	format("~w~t~20|~w~n", [Opts, Qs]).

count(N, C) :- aggregate_all(count, (queens(N, Qs), label(Qs)), C).

after_first_move :-
	queens(6, [2|Rest]),
	maplist(fd_size, Rest, Sizes), writeln(Sizes),
	maplist(fd_dom, Rest, Doms), writeln(Doms).

main :-
	maplist(try, [[], [ff], [ffc], [min], [max], [down], [ff,bisect], [enum,down]]),
	forall(between(1, 6, N), (count(N, C), format("n=~d: ~d~n", [N, C]))),
	after_first_move,
	queens(6, Qs), label(Qs), !, draw(Qs).
