/* CELLAR - a very small adventure. Plays the walkthrough in commands.txt */
:- dynamic here/1, at/2, holding/1.

here(hall).
at(lamp, hall). at(key, kitchen). at(chest, cellar).

path(hall, north, kitchen). path(kitchen, south, hall).
path(kitchen, down, cellar). path(cellar, up, kitchen).

command(go(D)) --> [go, D].
command(take(X)) --> ([take] ; [pick, up]), thing(X).
command(open(X, Y)) --> [open], thing(X), [with], thing(Y).
command(C) --> [C, game].
command(C) --> [C].
thing(X) --> [the], !, [X].
thing(X) --> [X].

act(look) :- here(P), findall(X, at(X,P), L), format("You are in the ~w. You see ~w.~n", [P,L]).
act(go(D)) :- here(P), path(P,D,Q), retract(here(P)), assert(here(Q)), act(look).
act(take(X)) :- here(P), retract(at(X,P)), assert(holding(X)), writeln('Taken.').
act(open(chest,key)) :- here(cellar), holding(key), assert(holding(gold)), writeln('Gold!').
act(inventory) :- forall(holding(X), (tab(4), writeln(X))).
act(save) :-
    open('save.dat', write, S),
    forall((member(G, [here(_), at(_,_), holding(_)]), call(G)), format(S, '~q.~n', [G])),
    close(S), writeln('Saved.').
act(load) :-
    maplist(retractall, [here(_), at(_,_), holding(_)]),
    seeing(Old), see('save.dat'), read(T), restore(T), seen, see(Old), act(look).
act(quit) :- writeln('Bye.').

restore(end_of_file) :- !.
restore(T) :- assertz(T), read(U), restore(U).

game :-
    current_input(In), read_line_to_codes(In, Cs), format("> ~s~n", [Cs]),
    atom_codes(A, Cs), atomic_list_concat(Ws, ' ', A),
    ( phrase(command(C), Ws), act(C) -> true ; writeln('You can\'t do that.') ),
    ( C == quit -> true ; game ).

main :- see('commands.txt'), game, seen.
