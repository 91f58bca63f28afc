:- module(world, [answer/2]).

student(ann). student(bo).
course(logic). course(algebra).
takes(ann, logic). takes(ann, algebra). takes(bo, logic).
teaches(kay, logic).

answer(check(G), A) :- ( call(G) -> A = yes ; A = no ).
answer(which(X, G), A) :- ( setof(X, (member(X, [ann,bo,kay]), holds(G)), A) -> true ; A = nobody ).
holds(G) :- \+ \+ G.
