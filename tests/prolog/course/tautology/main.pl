:- use_module(syntax), use_module(normal).
:- use_module(truth).

example((p ==> q) & p ==> q).
example(~(p v q) & p).
example(p & q v ~r).

main :-
    forall(example(F), (classify(F, C), cnf(F, G), format("~w~n   ~w~n   ~w~n", [F, C, G]))),
    ( current_op(_, _, ~>) -> writeln('~> leaked') ; writeln('~> is private') ),
    writeq(~>(a, b)), nl.
