% Optimisation: the shortest Golomb ruler with 8 marks.
bench(Last) :-
    length(Marks, 7), within(Marks, 1, 64), rising([0|Marks]), distances([0|Marks], All), different(All), last(Marks, Last),
    once(least(Last, Marks)).
rising([_]).
rising([A, B|Marks]) :- A #< B, rising([B|Marks]).
distances([], []).
distances([Mark|Marks], All) :- maplist(distance(Mark), Marks, Own), distances(Marks, Others), append(Own, Others, All).
distance(From, To, Distance) :- Distance #= To - From.
