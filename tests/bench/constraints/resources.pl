% Scheduling with cumulative: the earliest end of seven tasks.
bench(End) :-
    Sizes = [4-2, 3-3, 5-1, 2-4, 3-2, 2-3, 4-2], maplist(task(End), Sizes, Tasks, Starts), Starts ins 0..16,
    cumulative(Tasks, [limit(5)]), End in 0..20, append(Starts, [End], All), once(labeling([ff, min(End)], All)).
task(End, Duration-Use, task(Start, Duration, Own, Use, _), Start) :- Own #=< End.
