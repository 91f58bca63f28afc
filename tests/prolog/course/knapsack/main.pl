% Optimisation exercises (sheet 11)
:- use_module(library(clpfd)).

item(map, 1, 15).  item(water, 5, 20).  item(tent, 9, 28).
item(stove, 4, 9). item(camera, 3, 11). item(book, 2, 2).

% 11.1
knapsack(Cap, Chosen, W, V) :-
    findall(N, item(N,_,_), Names), findall(X, item(_,X,_), Ws), findall(X, item(_,_,X), Vs),
    same_length(Names, Bs), Bs ins 0..1,
    scalar_product(Ws, Bs, #=, W), W #=< Cap,
    scalar_product(Vs, Bs, #=, V),
    labeling([max(V)], Bs),
    pairs_keys_values(Ps, Bs, Names),
    findall(N, member(1-N, Ps), Chosen).

% 11.2
change(Amount, Coins, Counts) :-
    length(Coins, N), length(Counts, N), Counts ins 0..Amount,
    scalar_product(Coins, Counts, #=, Amount),
    sum(Counts, #=, Total),
    labeling([min(Total), down], Counts).

% 11.3 who does which job
cost([[9,2,7,8],[6,4,3,7],[5,8,1,8],[7,6,9,4]]).
assign(Js, Cost) :-
    cost(M), length(Js, 4), Js ins 1..4, all_distinct(Js),
    maplist(element, Js, M, Cs),
    sum(Cs, #=, Cost),
    labeling([ff, min(Cost)], Js).

% 11.4 chairs and tables
factory(C, T, P) :-
    C #>= 0, T #>= 0,
    2*C + 5*T #=< 40, 3*C + 2*T #=< 27,
    P #= 30*C + 50*T,
    labeling([max(P), min(C)], [C,T]).

main :-
    forall(member(Cap, [0, 8, 15]),
        (once(knapsack(Cap, L, W, V)), format("cap ~w: ~w weight ~w value ~w~n", [Cap,L,W,V]))),
    once(change(30, [25,10,1], Cs)), writeln(Cs),
    findall(J-C, limit(3, assign(J, C)), Best), writeln(Best),
    factory(X, Y, P), !, format("~w chairs, ~w tables, profit ~2d~n", [X,Y,P]).
