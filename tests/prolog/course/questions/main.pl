% Natural language interface to a database
:- use_module(grammar).
:- use_module(world).

student(nobody_at_all).   % must not be confused with the one in world.pl

ask(Q) :- write(Q), write(' '),
    ( parse(Q, M) -> answer(M, A), write(A), nl,
        \+ \+ (numbervars(M, 23, _), tab(3), print(M), nl)
    ; writeln('Sorry?') ).

main :- maplist(ask, ["Who takes logic?", "Who takes every course?", "Every student takes a course.",
                      "Kay teaches every course.", "Who teaches algebra?", "Colourless ideas sleep."]).
