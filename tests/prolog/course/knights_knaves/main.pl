% Logic puzzles by reification. 1 = knight, 0 = knave
:- use_module(library(clpfd)).
:- op(700, xfx, says).

P says S :- P #<==> S.

island(1, [A,B]) :- A says (#\ A #/\ #\ B).
island(2, [A,B]) :- A says (A #==> B).
island(3, [A,B,C]) :- A says (A+B+C #= 0), B says (A+B+C #= 1).
island(4, [A,B,C]) :- A says (#\ B), B says (A #= C).
island(5, [A]) :- A says (#\ A).

kind(1, knight).
kind(0, knave).

exactly(_, [], 0).
exactly(X, [Y|L], N) :-
    X #= Y #<==> B,
    N #= M+B,
    exactly(X, L, M).

magic(N, L) :-
    length(L, N), N1 is N-1, L ins 0..N1,
    occurs(L, 0, L), sum(L, #=, N), label(L).
occurs([], _, _).
occurs([H|T], I, L) :- exactly(I, L, H), J is I+1, occurs(T, J, L).

% mastermind: only the black pegs
black(Code, Guess-N) :- maplist([C,G,B]>>(B #<==> (C #= G)), Code, Guess, Bs), sum(Bs, #=, N).
crack(Code) :-
    length(Code, 3), Code ins 1..4,
    maplist(black(Code), [[1,2,3]-1, [1,1,1]-0, [2,2,2]-1, [4,3,3]-1]),
    label(Code).

leap(Y, B) :- B #<==> (Y mod 4 #= 0 #/\ (Y mod 100 #\= 0 #\/ Y mod 400 #= 0)).

main :-
    forall(between(1,5,I),
      ( findall(Ks, (island(I,Vs), Vs ins 0..1, label(Vs), maplist(kind,Vs,Ks)), All),
        write(I:All), nl )),
    forall((between(4,6,N), magic(N,L)), writeln(L)),
    forall(crack(C), writeln(code(C))),
    findall(Y, (Y in 1895..1910, leap(Y,1), indomain(Y)), Ys), writeln(Ys),
    leap(2000, B), writeln(B).
