:- module(truth, [classify/2]).
:- use_module(syntax).

walk(A, M) :- atom(A), memberchk(A-t, M).
walk(~A, M) :- \+ walk(A, M).
walk(A & B, M) :- walk(A, M), walk(B, M).
walk(A v B, M) :- ( walk(A, M) -> true ; walk(B, M) ).
walk(A ==> B, M) :- walk(~A v B, M).

value(A, A-t).
value(A, A-f).
model(F, M) :- atoms(F, As), maplist(value, As, M), walk(F, M).

classify(F, valid) :- \+ model(~F, _), !.
classify(F, satisfiable(M)) :- model(F, M), !.
classify(_, unsatisfiable).
