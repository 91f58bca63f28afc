:- module(input, [read_problem/1, given/1]).
:- dynamic item/1.

read_problem(File) :-
    retractall(item(_)),
    setup_call_cleanup(open(File, read, S), post(S), close(S)).
post(S) :- read(S, T), ( T == end_of_file -> true ; assertz(item(T)), post(S) ).
given(T) :- item(T).
