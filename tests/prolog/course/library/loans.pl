:- module(loans, [borrow/2, give_back/1, report/0]).
:- use_module(books, [book/2]).
:- use_module(members).
:- dynamic entry/2.
:- multifile user:on_loan/2.

borrow(_, Title) :- book(B, Title), entry(B, _), throw(already_out(Title)).
borrow(Name, Title) :-
    person(P, Name), book(B, Title), assertz(entry(B, P)),
    ignore(user:on_loan(Name, Title)).
give_back(Title) :- book(B, Title), retract(entry(B, _)).
report :- forall(entry(B, P), (book(B, T), person(P, N), format("~w (~w) has ~w~n", [N, P, T]))).
