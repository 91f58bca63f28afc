:- module(books, [add_book/2, book/2, count/1]).
:- dynamic entry/2.
:- dynamic next_id/1.
next_id(1).

fresh(N) :- retract(next_id(N)), succ(N, M), assertz(next_id(M)).
add_book(Title, Id) :- fresh(Id), assertz(entry(Id, Title)).
book(Id, Title) :- entry(Id, Title).
count(N) :- aggregate_all(count, entry(_,_), N).
