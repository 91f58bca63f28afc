% Phone book that remembers its entries between runs
:- dynamic contact/3.
:- dynamic favourite/1.

add(Name, _, _) :- contact(Name, _, _), !, write(Name), write(' is already there'), nl.
add(Name, Phone, Tags) :- assertz(contact(Name, Phone, Tags)).

remove(Name) :- retract(contact(Name, _, _)), retractall(favourite(Name)), !.
remove(Name) :- format("no ~q to remove~n", [Name]).

save(File) :-
    tell(File),
    listing(contact/3),
    listing(favourite),
    told.

load(File) :- exists_file(File), !, consult(File).
load(File) :- write('No saved book in '), write(File), nl.

clear :- retractall(contact(_,_,_)), retractall(favourite(_)).

show :- contact(N, P, T),
    (favourite(N) -> write('* ') ; write('  ')),
    write(N), tab(2), write(P), tab(2), writeq(T), nl, fail.
show :- writeln('--').

type(File) :- see(File), repeat, get_char(C), (C == end_of_file -> ! ; put_char(C), fail), seen.

main :-
    load('book.db'),
    add('Ada Lovelace', '555-0101', [work, "maths"]),
    add(bob, 5550102, []),
    add('O''Neil', '555-0103', [pub, 'Friday night']),
    add(bob, 1, []),
    assert(favourite('O''Neil')),
    remove(carl),
    show,
    save('book.db'), type('book.db'),
    clear, show,
    load('book.db'), show,
    remove(bob), save('book.db'), clear, load('book.db'), show,
    delete_file('book.db').
