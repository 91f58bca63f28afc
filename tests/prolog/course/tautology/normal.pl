:- module(normal, [cnf/2]).
:- use_module(syntax).
:- op(700, xfx, ~>).     % only used in here

(A ==> B) ~> ~A v B.
~ ~A ~> A.
~(A & B) ~> ~A v ~B.
~(A v B) ~> ~A & ~B.
A v (B & C) ~> (A v B) & (A v C).
(A & B) v C ~> (A v C) & (B v C).

walk(F, G) :- F ~> G.
walk(F, G) :- F =.. [Op|As], select(A, As, B, Bs), walk(A, B), G =.. [Op|Bs].

cnf(F, G) :- walk(F, H), !, cnf(H, G).
cnf(F, F).
