% An edge-matching puzzle: twelve square cards in a 3 by 4 frame.
% A card is c(North, East, South, West); half a picture is e(Animal, Half).
n(10).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :-
    cards(Cs), frame(3, 4, Cells),
    findall(Ids, lay(Cells, Cs, Ids), Sols), hash_all(Sols, 0, R).

cards([1-c(e(cat,h), e(dog,t), e(owl,h), e(fox,t)),
       2-c(e(fox,h), e(cat,h), e(elk,t), e(dog,h)),
       3-c(e(owl,t), e(elk,h), e(dog,h), e(cat,t)),
       4-c(e(dog,h), e(owl,h), e(fox,t), e(elk,t)),
       5-c(e(owl,t), e(fox,h), e(cat,t), e(elk,h)),
       6-c(e(elk,h), e(owl,t), e(dog,t), e(fox,t)),
       7-c(e(dog,t), e(cat,t), e(fox,h), e(owl,h)),
       8-c(e(fox,h), e(dog,t), e(elk,t), e(cat,h)),
       9-c(e(cat,h), e(elk,t), e(fox,t), e(owl,t)),
       10-c(e(dog,h), e(cat,h), e(owl,t), e(elk,h)),
       11-c(e(fox,t), e(owl,h), e(dog,t), e(cat,t)),
       12-c(e(elk,h), e(fox,h), e(cat,t), e(owl,t))]).

frame(H, W, Cells) :- length(Tops, W), rows(H, Tops, Cells).
rows(0, _, []) :- !.
rows(H, Tops, Cells) :- row(Tops, _, Bottoms, Cells, Rest), G is H-1, rows(G, Bottoms, Rest).

row([], _, [], Cs, Cs).
row([Above|As], Left, [S|Ss], [cell(c(N,E,S,W),Above,Left)|Cs], Rest) :-
    same_animal(Above, N), same_animal(Left, W), row(As, E, Ss, Cs, Rest).
same_animal(e(A,_), e(A,_)).

lay([], [], []).
lay([cell(C,Above,Left)|Cells], Cards, [Id|Ids]) :-
    C = c(N,_,_,W), fits(Above, N), fits(Left, W),
    pick(Id-Card, Cards, Rest), turn(Card, C), lay(Cells, Rest, Ids).

fits(e(A,h), e(A,t)).
fits(e(A,t), e(A,h)).

turn(c(A,B,C,D), c(A,B,C,D)).
turn(c(A,B,C,D), c(B,C,D,A)).
turn(c(A,B,C,D), c(C,D,A,B)).
turn(c(A,B,C,D), c(D,A,B,C)).

pick(X, [X|L], L).
pick(X, [Y|L], [Y|M]) :- pick(X, L, M).

hash_all([], H, H).
hash_all([S|Ss], H0, H) :- hash(S, H0, H1), hash_all(Ss, H1, H).
hash([], H, H).
hash([X|Xs], H0, H) :- H1 is (H0*31+X) mod 1000003, hash(Xs, H1, H).
