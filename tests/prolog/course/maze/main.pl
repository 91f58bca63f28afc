% Maze from a file, breadth first search
:- dynamic cell/3.

read_lines(S, []) :- at_end_of_stream(S).
read_lines(S, [L|Ls]) :- \+ at_end_of_stream(S), read_line(S, L), read_lines(S, Ls).

read_line(S, L) :- get_char(S, C),
    ( (C = '\n' ; C = end_of_file) -> L = [] ; L = [C|T], read_line(S, T) ).

load(F) :-
    open(F, read, S), read_lines(S, Ls), close(S), !,
    forall((nth0(Y, Ls, L), nth0(X, L, C)), assertz(cell(X,Y,C))).

move(X/Y, X1/Y1, D) :-
    member(D-DX-DY, [up-0-(-1), down-0-1, left-(-1)-0, right-1-0]),
    plus(X, DX, X1), plus(Y, DY, Y1), cell(X1, Y1, C), C \== (#).

bfs([[P-D|Path]|_], _, [P-D|Path]) :- P = X/Y, cell(X, Y, 'E'), !.
bfs([[P-D|Path]|Queue], Seen, R) :-
    findall([Q-E,P-D|Path], (move(P,Q,E), \+ ord_memberchk(Q, Seen)), New),
    findall(Q, member([Q-_|_], New), Qs), list_to_ord_set(Qs, Set), ord_union(Seen, Set, Seen1),
    append(Queue, New, Queue1), bfs(Queue1, Seen1, R).

draw(Path) :-
    setof(Y, X^C^cell(X,Y,C), Ys), member(Y, Ys),
    forall(cell(X,Y,C), (C == '.', memberchk(X/Y-_, Path) -> write(*) ; write(C))),
    nl, fail.
draw(_).

main :-
    load('maze.txt'), cell(X, Y, 'S'),
    bfs([[X/Y-start]], [X/Y], Rev), reverse(Rev, Path),
    pairs_values(Path, [_|Moves]), clumped(Moves, Runs), writeln(Runs),
    open('solved.txt', write, Out), current_output(Old), set_output(Out),
    draw(Path),
    set_output(Old), close(Out),
    open('solved.txt', read, In), read_string(In, Len, Text), close(In),
    format("~w~w characters~n", [Text, Len]).
