% A logic puzzle: six cottages in a row, each with six attributes.
% c(Owner, Door, Trade, Pet, Drink, Tree)
n(2).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- findall(P, answer(P), Ps), total(Ps, 0, R).

answer(P) :-
    lane(L),
    place(c(_,_,_,goat,_,_), L, 1, A),
    place(c(_,_,_,_,water,_), L, 1, B),
    place(c(_,_,_,_,_,yew), L, 1, C),
    P is 100*A+10*B+C.

lane(L) :-
    L = [_,_,c(_,_,_,_,milk,_),_,_,_],
    in(c(ada,red,_,_,_,_), L),
    in(c(ben,_,baker,_,_,_), L),
    in(c(_,green,_,_,cider,_), L),
    in(c(cora,_,_,owl,_,_), L),
    left_of(c(_,blue,_,_,_,_), c(_,green,_,_,_,_), L),
    in(c(_,_,smith,_,ale,_), L),
    in(c(dan,_,_,_,_,elm), L),
    beside(c(_,_,_,cat,_,_), c(_,_,baker,_,_,_), L),
    in(c(_,white,tailor,_,_,_), L),
    L = [c(_,_,_,_,tea,_),_,_,_,_,c(_,_,_,_,_,pine)],
    in(c(_,_,_,hen,_,ash), L),
    left_of(c(eve,_,_,_,_,_), c(_,_,_,_,milk,_), L),
    in(c(finn,black,_,_,_,_), L),
    beside(c(_,_,potter,_,_,_), c(_,_,_,_,_,elm), L),
    in(c(_,_,miller,dog,_,_), L),
    before(c(_,red,_,_,_,_), c(_,blue,_,_,_,_), L),
    in(c(_,yellow,_,_,wine,_), L),
    left_of(c(_,_,_,_,_,oak), c(_,_,_,owl,_,_), L),
    beside(c(_,_,_,pig,_,_), c(_,black,_,_,_,_), L),
    before(c(_,_,_,_,_,lime), c(_,_,weaver,_,_,_), L).

in(X, [X|_]).
in(X, [_|L]) :- in(X, L).
left_of(A, B, [A,B|_]).
left_of(A, B, [_|L]) :- left_of(A, B, L).
beside(A, B, L) :- left_of(A, B, L).
beside(A, B, L) :- left_of(B, A, L).
before(A, B, [A|L]) :- in(B, L).
before(A, B, [_|L]) :- before(A, B, L).

place(X, [X|_], I, I).
place(X, [_|L], I, P) :- J is I+1, place(X, L, J, P).

total([], S, S).
total([X|Xs], A, S) :- B is A+X, total(Xs, B, S).
