:- module(members, [join/2, person/2]).
:- dynamic entry/2, next_id/1.
:- initialization(reset).

reset :- retractall(next_id(_)), assertz(next_id(100)).
fresh(N) :- retract(next_id(N)), M is N+10, assertz(next_id(M)).
join(Name, Id) :- fresh(Id), Fact =.. [entry, Id, Name], assertz(Fact).
person(Id, Name) :- clause(entry(Id, Name), true).
