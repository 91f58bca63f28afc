% Library management system
:- [books, members].
:- use_module(loans).
:- dynamic entry/2.

on_loan(N, T) :- assertz(entry(N, T)).

main :-
    maplist(add_book, ['Dune', 'Emma', 'Ulysses'], Bs), maplist(join, [kim, lee], Ps), writeln(Bs-Ps),
    borrow(kim, 'Emma'), borrow(lee, 'Dune'),
    catch(borrow(lee, 'Emma'), E, (print(E), nl)),
    give_back('Emma'), borrow(lee, 'Emma'), report,
    forall(member(M, [user, books, members, loans]), (findall(A-B, M:entry(A,B), L), writeln(M=L))),
    assertz(books:entry(99, 'Smuggled')), count(N), writeln(N),
    retractall(loans:entry(_,_)), report, books:next_id(Id), writeln(Id).
