:- module(board, [move/2, score/2, show/1]).

other(x, o).
other(o, x).
line(1,2,3). line(4,5,6). line(7,8,9). line(1,4,7).
line(2,5,8). line(3,6,9). line(1,5,9). line(3,5,7).
wins(P, B) :- line(I,J,K), nth1(I,B,P), nth1(J,B,P), nth1(K,B,P), !.

move(P-B, Q-C) :- other(P, Q), \+ wins(Q, B), select(-, B, P, C).

% from the side of the player who is to move
score(P-B, -1) :- other(P, Q), wins(Q, B), !.
score(_, 0).

show(_-B) :- format("~w~w~w/~w~w~w/~w~w~w~n", B).
