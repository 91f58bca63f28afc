% Wedding planner: files + modules + constraints
:- use_module(input).
:- use_module(model).

write_plan(Out, Seats) :-
    transpose_pairs(Seats, ByTable), group_pairs_by_key(ByTable, Tables),
    forall(member(T-Gs, Tables), format(Out, "table ~d: ~w~n", [T, Gs])).

main :-
    read_problem('guests.txt'),
    forall(plan(Seats, Joy), (format(user_output, "joy ~w~n", [Joy]), write_plan(user_output, Seats))).
