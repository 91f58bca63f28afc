% Optimisation with circuit and element: the shortest tour of nine towns.
bench(Length) :-
    numlist(1, 9, Towns), maplist(leg(Towns), Towns, Next, Legs), circuit(Next), sum(Legs, #=, Length), once(labeling([ff, min(Length)], Next)).
leg(Towns, From, To, Leg) :- maplist(distance(From), Towns, Distances), element(To, Distances, Leg).
distance(A, B, Distance) :- Distance is abs(A * 17 mod 31 - B * 17 mod 31) + abs(A * A mod 23 - B * B mod 23).
