% Einstein's riddle and map colouring, constraint version
:- use_module(library(clpfd)).

next_to(A,B) :- abs(A-B) #= 1.

zebra(Table) :-
  Table = [[english-En, spanish-Sp, ukrainian-Uk, norwegian-No, japanese-Ja],
           [red-Re, green-Gr, ivory-Iv, yellow-Ye, blue-Bl],
           [dog-Do, snails-Sn, fox-Fo, horse-Ho, zebra-_],
           [coffee-Co, tea-Te, milk-Mi, juice-Ju, water-_],
           [oldgold-Ol, kools-Ko, chesterfield-Ch, lucky-Lu, parliament-Pa]],
  maplist(pairs_values, Table, Groups),
  append(Groups, Vs), Vs ins 1..5,
  maplist(all_different, Groups),
  En #= Re, Sp #= Do, Co #= Gr, Uk #= Te, Gr #= Iv+1, Ol #= Sn, Ko #= Ye,
  Mi #= 3, No #= 1, next_to(Ch,Fo), next_to(Ko,Ho), Lu #= Ju, Ja #= Pa, next_to(No,Bl),
  label(Vs).

house(Table, N) :-
  write(N),
  forall((member(G, Table), member(X-N, G)), format(" ~w~t~14+", [X])),
  write('|'), nl.

borders(wa,[nt,sa]). borders(nt,[sa,q]). borders(sa,[q,nsw,v]).
borders(q,[nsw]). borders(nsw,[v]). borders(v,[]). borders(t,[]).

colouring(K, Pairs) :-
  findall(R-_, borders(R,_), Pairs), list_to_assoc(Pairs, A),
  pairs_values(Pairs, Vs), Vs ins 1..K,
  findall(X-Y, (borders(X,L), member(Y,L)), Edges),
  differ(Edges, A),
  labeling([ffc], Vs).

differ([], _).
differ([X-Y|T], A) :- get_assoc(X,A,CX), get_assoc(Y,A,CY), CX #\= CY, differ(T,A).

main :-
  zebra(T), forall(between(1,5,N), house(T,N)),
  between(1,4,K), colouring(K,P), !,
  format("~w colours: ~w~n", [K,P]),
  aggregate_all(count, colouring(K,_), C), format("~w ways~n", [C]).
