% A letter sum, solved many times.
bench(Count) :- findall(x, ( between(1, 5, _), sum_of_names ), All), length(All, Count).
sum_of_names :-
    Letters = [D, O, N, A, L, G, E, R, B, T], within(Letters, 0, 9), different(Letters), D #> 0, G #> 0,
    100000*D + 10000*O + 1000*N + 100*A + 10*L + D + 100000*G + 10000*E + 1000*R + 100*A + 10*L + D
        #= 100000*R + 10000*O + 1000*B + 100*E + 10*R + T,
    in_order(Letters).
