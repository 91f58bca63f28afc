% Optimisation: what to leave behind, of 20 things.
bench(Loss) :-
    findall(W-V, ( between(1, 20, I), W is 10 + I * 37 mod 41, V is W + I * 11 mod 13 ), Things),
    load(Things, Left, Weight, Value), within(Left, 0, 1), Weight #>= 300, Loss #= Value, once(least(Loss, Left)).
load([], [], 0, 0).
load([W-V|Things], [X|Xs], Weight + W * X, Value + V * X) :- load(Things, Xs, Weight, Value).
