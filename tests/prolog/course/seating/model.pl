:- module(model, [plan/2]).
:- use_module(library(clpfd)).
:- use_module(input).

plan(Seats, Joy) :-
    given(guests(Gs)), pairs_keys_values(Seats, Gs, Ts), Ts ins 1..2,
    global_cardinality(Ts, [1-3, 2-3]), Ts = [1|_],
    findall(R, (given(R), R \= guests(_)), Rules),
    foldl(post(Seats), Rules, 0, Sum), Joy #= Sum,
    labeling([max(Joy)], Ts).

post(S, together(A,B), J, J) :- item(S, A, X), item(S, B, Y), X #= Y.
post(S, apart(A,B), J, J) :- item(S, A, X), item(S, B, Y), X #\= Y.
post(S, likes(A,B,W), J, J+W*Same) :- item(S, A, X), item(S, B, Y), Same #<==> X #= Y.
item(Seats, G, T) :- memberchk(G-T, Seats).
