% Join queries over a small geographical database (figures are approximate).
n(2300).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :-
    findall(A-B, similar_density(A, B), L1), length(L1, N1),
    findall(t(A,B,C), triangle(A, B, C), L2), length(L2, N2),
    findall(A, local_giant(A), L3), length(L3, N3),
    findall(A-Bs, setof(B, two_away(A, B), Bs), L4), length(L4, N4),
    findall(A-B, richer_inland(A, B), L5), length(L5, N5),
    R is (((N1*100+N2)*100+N3)*100+N4)*10+N5.

density(C, D) :- people(C, P), area(C, A), D is P*100 // A.
similar_density(A, B) :- density(A, D), density(B, E), D > E, 15*D < 16*E.
borders(A, B) :- edge(A, B).
borders(A, B) :- edge(B, A).
triangle(A, B, C) :- borders(A, B), A @< B, borders(B, C), B @< C, borders(C, A).
local_giant(A) :- area(A, X), \+ (borders(A, B), area(B, Y), Y > X).
two_away(A, B) :- people(A, _), beyond(A, B).
beyond(A, B) :- borders(A, C), borders(C, B), A \== B, \+ borders(A, B).
richer_inland(A, B) :- inland(A), density(A, D), borders(A, B), \+ inland(B), density(B, E), D > E.

people(portugal, 103).  people(spain, 474).  people(france, 677).  people(belgium, 116).
people(holland, 175).  people(germany, 832).  people(denmark, 59).  people(poland, 378).
people(czechia, 105).  people(slovakia, 54).  people(austria, 90).  people(switzerland, 87).
people(italy, 591).  people(slovenia, 21).  people(croatia, 39).  people(hungary, 97).
people(romania, 191).  people(bulgaria, 69).  people(serbia, 68).  people(greece, 106).
people(ukraine, 410).  people(belarus, 93).  people(lithuania, 28).  people(latvia, 19).

area(portugal, 92).  area(spain, 506).  area(france, 552).  area(belgium, 31).
area(holland, 42).  area(germany, 358).  area(denmark, 43).  area(poland, 313).
area(czechia, 79).  area(slovakia, 49).  area(austria, 84).  area(switzerland, 41).
area(italy, 301).  area(slovenia, 20).  area(croatia, 57).  area(hungary, 93).
area(romania, 238).  area(bulgaria, 111).  area(serbia, 77).  area(greece, 132).
area(ukraine, 604).  area(belarus, 208).  area(lithuania, 65).  area(latvia, 65).

inland(czechia).  inland(slovakia).  inland(austria).  inland(switzerland).
inland(hungary).  inland(serbia).  inland(belarus).

edge(portugal, spain).  edge(spain, france).  edge(france, belgium).  edge(france, germany).
edge(france, switzerland).  edge(france, italy).  edge(belgium, holland).  edge(belgium, germany).
edge(holland, germany).  edge(germany, denmark).  edge(germany, poland).  edge(germany, czechia).
edge(germany, austria).  edge(germany, switzerland).  edge(poland, czechia).  edge(poland, slovakia).
edge(poland, ukraine).  edge(poland, belarus).  edge(poland, lithuania).  edge(czechia, slovakia).
edge(czechia, austria).  edge(slovakia, austria).  edge(slovakia, hungary).  edge(slovakia, ukraine).
edge(austria, switzerland).  edge(austria, italy).  edge(austria, slovenia).  edge(austria, hungary).
edge(switzerland, italy).  edge(italy, slovenia).  edge(slovenia, croatia).  edge(slovenia, hungary).
edge(croatia, hungary).  edge(croatia, serbia).  edge(hungary, serbia).  edge(hungary, romania).
edge(hungary, ukraine).  edge(romania, ukraine).  edge(romania, serbia).  edge(romania, bulgaria).
edge(bulgaria, serbia).  edge(bulgaria, greece).  edge(ukraine, belarus).  edge(belarus, lithuania).
edge(belarus, latvia).  edge(lithuania, latvia).
