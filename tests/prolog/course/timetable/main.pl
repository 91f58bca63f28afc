% Final project: exam timetabling
:- use_module(library(clpfd)).

% exam(Course, Students, Lecturer)
exam(algebra, 120, noether).
exam(logic, 45, frege).
exam(databases, 80, codd).
exam(compilers, 30, hopper).
exam(ai, 110, frege).
exam(networks, 60, codd).

room(1, 'Aula Magna', 150).
room(2, 'B-12', 80).
room(3, 'Lab 3', 45).

clash(algebra, logic).  clash(logic, ai).  clash(databases, compilers).
clash(ai, databases).   clash(networks, compilers).
before(logic, ai).
before(algebra, databases).
away(codd, 0).

day(0, mon). day(1, tue). day(2, wed).

timetable(Es) :-
    findall(e(C,_,_), exam(C,_,_), Es),
    maplist(domains, Es, Keys),
    all_different(Keys),
    findall(A-B, clash(A,B), Cl), maplist(other_day(Es), Cl),
    findall(A-B, before(A,B), Bs), maplist(earlier(Es), Bs),
    lecturers(Es),
    term_variables(Es, Vars),
    labeling([ff], Vars).

domains(e(C,Slot,Room), Key) :-
    exam(C, N, L),
    Slot in 0..5,
    findall(R, (room(R,_,Cap), Cap >= N), [R1|Rs]),
    foldl([X,D,D\/X]>>true, Rs, R1, Dom),
    Room in Dom,
    Key #= Slot*10 + Room,
    ( away(L, D0) -> Slot // 2 #\= D0 ; true ).

other_day(Es, A-B) :- member(e(A,S1,_), Es), member(e(B,S2,_), Es), S1 // 2 #\= S2 // 2.
earlier(Es, A-B) :- member(e(A,S1,_), Es), member(e(B,S2,_), Es), S1 #< S2.

lecturers([]).
lecturers([e(C,S,_)|T]) :-
    exam(C,_,L),
    include(taught_by(L), T, Same),
    maplist({S}/[e(_,S2,_)]>>(abs(S-S2) #> 1), Same),
    lecturers(T).
taught_by(L, e(C,_,_)) :- exam(C,_,L).

print_exam(e(C,S,R)) :-
    D is S // 2, day(D, Day), room(R, Name, _),
    (S mod 2 =:= 0 -> H = 9 ; H = 14),
    format("~a ~|~`0t~d~2+:00  ~w~t~24|~w~n", [Day, H, C, Name]).

main :-
    timetable(Es), !,
    sort(2, @=<, Es, Sorted),
    maplist(print_exam, Sorted).
main :- write('No timetable'), nl.
