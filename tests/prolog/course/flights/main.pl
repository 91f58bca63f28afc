% Travel agency. The flights are in a spreadsheet
:- use_module(library(csv)).
:- ensure_loaded('data/airports').
:- dynamic flight/5.

import :-
    csv_read_file('data/flights.csv', [_|Rows], [functor(flight), arity(5)]),
    maplist(assertz, Rows).

trip(A, B, Legs, Price, Hours) :- trip(A, B, [A], Legs, Price, Hours).
trip(A, A, _, [], 0, 0).
trip(A, B, Seen, [Line|Legs], P, H) :-
    A \= B, flight(A, C, Line, P1, H1), not(member(C, Seen)),
    trip(C, B, [C|Seen], Legs, P2, H2),
    P is P1+P2, H is H1+H2.

cheapest(From, To, Legs, P) :-
    airport(A, From), airport(B, To),
    aggregate_all(min(X, L), trip(A, B, L, X, _), min(P, Legs)).

offers(Rows) :-
    findall(row(F, T, P, Text),
        ( airport(_, F), airport(_, T), F \== T, cheapest(F, T, Legs, P),
          atomic_list_concat(Legs, ' + ', Text) ), Rows).

cat(File) :-
    open(File, read, S), repeat, read_line_to_string(S, L),
    ( L == end_of_file -> close(S), ! ; writeln(L), fail ).

main :-
    import,
    forall(aggregate(count-sum(P), T^L^H^flight(F,T,L,P,H), N-Sum), writeln(F:N/Sum)),
    forall(order_by([asc(H)], trip('LIS','BER',L,_,H)), (writeq(H-L), nl)),
    offers(Rows), csv_write_file('offers.csv', Rows), cat('offers.csv'),
    file_name_extension(Base, Ext, 'offers.csv'), writeln(Base+Ext),
    ( exists_directory(data) -> writeln(ok) ; writeln('where is the data?') ).
