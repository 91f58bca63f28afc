% Prints a goal's first solutions, and what it throws, in a way that does not depend on the system.
try_text(Text) :-
    format("~n=== ~w~n", [Text]),
    catch(( term_to_atom(Goal, Text), try_goal(Goal) ), Ball, show_ball(Ball)).

try_goal(Goal) :-
    term_variables(Goal, Variables), nb_setval(solutions_shown, 0),
    call(Goal),
    show_term(solution, Variables),
    nb_getval(solutions_shown, Before), Shown is Before + 1, nb_setval(solutions_shown, Shown), Shown >= 12, !.
try_goal(_).

% Only the first argument of error/2 is standard, and SWI-Prolog puts modules into that.
show_ball(Ball) :- ( Ball = error(Kind, _) -> without_modules(Kind, Plain), show_term(error, Plain) ; show_term(ball, Ball) ).

without_modules(Term, Plain) :-
    (   \+ compound(Term) -> Plain = Term
    ;   Term = Module:Inner, Module == user -> without_modules(Inner, Plain)
    ;   Term =.. [Name|Parts], maplist(without_modules, Parts, Plains), Plain =.. [Name|Plains]
    ).

show_term(Label, Term) :- copy_term_nat(Term, Plain), numbervars(Plain, 0, _), format("<~w ~q>~n", [Label, Plain]).
