/* The animal guessing game, which learns.
   For the demo the player's answers come from answers.txt */
:- dynamic(tree/1).

tree(q('Does it fly', a(sparrow), a(dog))).

ask(Q, A) :- write(Q), write('? '), flush_output, read(A), write(A), nl.

play(a(X), New) :-
    atom_concat('Is it a ', X, Q), ask(Q, A),
    (   A = yes -> write('I win!'), nl, New = a(X)
    ;   learn(X, New) ).
play(q(Q,Y,N), New) :-
    ask(Q, A),
    (   A == yes -> play(Y, Y1), New = q(Q,Y1,N)
    ;   A == no -> play(N, N1), New = q(Q,Y,N1)
    ;   write('Please answer yes or no.'), nl, play(q(Q,Y,N), New) ).

learn(Old, T) :-
    ask('What was it', New), ( New == yes -> Name = bat ; Name = New ),
    (   Name == bat -> T = q('Is it a mammal', a(bat), a(Old))
    ;   ask('Give me a question', Q), ask('And for yours', A),
        ( A = yes -> T = q(Q, a(Name), a(Old)) ; T = q(Q, a(Old), a(Name)) ) ).

round :- retract(tree(T)), play(T, T1), asserta(tree(T1)), !.

store(F) :- open(F, write, S), tree(T), writeq(S, tree(T)), write(S, '.'), nl(S), close(S).
restore(F) :- open(F, read, S), read(S, T), read(S, End), close(S),
    End == end_of_file, retractall(tree(_)), assert(T).

depth(a(_), 0).
depth(q(_,A,B), D) :- depth(A, X), depth(B, Y), D is max(X,Y)+1.

main :-
    open('answers.txt', read, In), current_input(Old), set_input(In),
    round, round, store('animals.kb'), restore('animals.kb'),
    ask('Again', _), round,
    set_input(Old), close(In),
    tree(T), print(T), nl, depth(T, D), write(depth = D), nl.
