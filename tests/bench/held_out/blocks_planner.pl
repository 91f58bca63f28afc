% A goal-regression planner for the blocks world, shortest plan first.
n(115).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- findall(K, (task(S, G), shortest(S, G, 0, P), cost(P, 0, K)), Ks), hash(Ks, 0, R).

task([on(c,a), on(a,1), on(b,3), clear(c), clear(b), clear(2), clear(4)], [on(a,b), on(b,c)]).
task([on(a,b), on(b,c), on(c,1), clear(a), clear(2), clear(3), clear(4)], [on(c,b), on(b,a)]).
task([on(a,1), on(b,2), on(c,3), clear(a), clear(b), clear(c), clear(4)], [on(a,2), on(b,1)]).

brick(a).  brick(b).  brick(c).
spot(1).  spot(2).  spot(3).  spot(4).
object(X) :- spot(X).
object(X) :- brick(X).

can(move(B,F,T), [clear(B), clear(T), on(B,F)]) :-
    brick(B), object(T), T \== B, object(F), F \== T, F \== B.
adds(move(B,F,T), [on(B,T), clear(F)]).
deletes(move(B,F,T), [on(B,F), clear(T)]).

shortest(S, G, D, P) :- length(P, D), plan(P, S, G), !.
shortest(S, G, D, P) :- D < 6, E is D+1, shortest(S, G, E, P).

plan([], State, Goals) :- without(Goals, State, []).
plan([A|As], State, Goals) :-
    in(G, Goals), adds(A, Added), in(G, Added), can(A, Pre),
    deletes(A, Gone), \+ (in(X, Gone), in(X, Goals)),
    without(Goals, Added, Rest), add_goals(Pre, Rest, Earlier),
    plan(As, State, Earlier).

add_goals([], Gs, Gs).
add_goals([G|New], Gs, All) :- in(G, Gs), !, add_goals(New, Gs, All).
add_goals([G|New], Gs, [G|All]) :- \+ impossible(G, Gs), add_goals(New, Gs, All).

impossible(on(X,Y), Gs) :- ( in(clear(Y), Gs) ; in(on(X,Z), Gs), Z \== Y ; in(on(Z,Y), Gs), Z \== X ).
impossible(clear(X), Gs) :- in(on(_,X), Gs).

without([], _, []).
without([X|Xs], L, Ys) :- in(X, L), !, without(Xs, L, Ys).
without([X|Xs], L, [X|Ys]) :- without(Xs, L, Ys).
in(X, [X|_]).
in(X, [_|L]) :- in(X, L).

cost([], K, K).
cost([move(_,_,T)|P], K0, K) :- ( spot(T) -> K1 is K0*5+T ; K1 is K0*5 ), cost(P, K1, K).
hash([], H, H).
hash([X|Xs], H0, H) :- H1 is (H0*31+X) mod 1000003, hash(Xs, H1, H).
