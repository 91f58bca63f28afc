:- module(checks, [check/2, summary/0]).
:- meta_predicate check(+, 0).
:- dynamic result/2.
check(Name, G) :- catch((G -> R = passed ; R = failed), error(E,_), (functor(E, R, _))), assertz(result(Name, R)).
summary :- forall(bagof(N, result(N, R), Ns), format("~w: ~w~n", [R, Ns])).
