% Scheduling with disjunctions: six jobs on six machines, with a choice for each pair of tasks on one machine.
bench(End) :-
    findall(Job, ( between(1, 6, J), findall(task(M, D, _), ( between(1, 6, K), M is (J * J + K * 5) mod 6, D is 1 + (J * 7 + K * K * 3) mod 9 ), Job) ), Jobs),
    within([End], 0, 200), maplist(in_turn(End), Jobs), flatten(Jobs, Tasks), orders(Tasks, Orders), append(Orders, [End], All),
    once(least(End, All)).
in_turn(End, [task(_, D, S)|Tasks]) :-
    within([S], 0, 200), ( Tasks = [task(_, _, Next)|_] -> in_turn(End, Tasks), S + D #=< Next ; S + D #=< End ).
orders([], []).
orders([Task|Tasks], All) :- orders_with(Tasks, Task, All, Rest), orders(Tasks, Rest).
orders_with([], _, Rest, Rest).
orders_with([task(N, E, T)|Tasks], task(M, D, S), All, Rest) :-
    ( M == N -> All = [First|Own], at_most_if(First, S + D, T), at_most_if(Second, T + E, S), First + Second #= 1 ; All = Own ),
    orders_with(Tasks, task(M, D, S), Own, Rest).
