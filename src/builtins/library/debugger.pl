%! spy/1  spy(append/3)
%  Makes the debugger stop at the ports of Name/Arity, of each predicate called Name, or of a list of those.
spy(Named) :-
    findall(Predicate, named_predicate(Named, Predicate), Predicates),
    forall(member(Name/Arity, Predicates), (
        set_spy_point(Name, Arity, on),
        ( is_known_predicate(Name, Arity) -> Remark = '' ; Remark = ', which has no clauses so far' ),
        format(user_error, "spy point on ~q~w~n", [Name/Arity, Remark]) )),
    ( Predicates == [] -> true ; debug ).

%! nospy/1  nospy(append/3)
%  Removes the spy points that spy/1 sets for the same argument.
nospy(Named) :-
    spy_points(Spied),
    forall(named_predicate(Named, Name/Arity), (
        memberchk(Name/Arity, Spied)
    ->  set_spy_point(Name, Arity, off), format(user_error, "no more spy point on ~q~n", [Name/Arity])
    ;   format(user_error, "there is no spy point on ~q~n", [Name/Arity]) )).

%! nospyall/0  nospyall
%  Removes all spy points.
nospyall :- spy_points(Spied), nospy(Spied).

named_predicate(Named, _) :- var(Named), !, instantiation_error(Named).
named_predicate(List, Predicate) :- is_list(List), !, member(Named, List), named_predicate(Named, Predicate).
named_predicate(_:Named, Predicate) :- !, named_predicate(Named, Predicate).
named_predicate(Name/Arity, Name/Arity) :- nonvar(Arity), !, must_be(atom, Name), must_be(nonneg, Arity).
named_predicate(Name/_, Predicate) :- !, must_be(atom, Name), named_predicate(Name, Predicate).
named_predicate(Name//Parts, Name/Arity) :- !, must_be(atom, Name), must_be(nonneg, Parts), Arity is Parts + 2.
named_predicate(Name, Name/Arity) :- atom(Name), !,
    (   setof(Count, Module^current_predicate(Module:Name/Count), Counts) -> member(Arity, Counts)
    ;   between(0, 9, Arity), is_known_predicate(Name, Arity) *-> true
    ;   format(user_error, "there is no predicate named ~q~n", [Name]), fail
    ).
named_predicate(Goal, Name/Arity) :- must_be(callable, Goal), functor(Goal, Name, Arity).

is_known_predicate(Name, Arity) :- Arity < 256, functor(Head, Name, Arity), \+ \+ ( current_module(Module), predicate_property(Module:Head, defined) ).

%! tracing/0  \+ tracing
%  The debugger is tracing.
tracing :- debugger_is_tracing.

%! debugging/0  debugging
%  Says whether the debugger is on, and lists the spy points.
debugging :-
    ( tracing -> Mode = tracing ; debugger_is_on -> Mode = on ; Mode = off ),
    format(user_error, "the debugger is ~w~n", [Mode]),
    spy_points(Spied),
    (   Spied == [] -> format(user_error, "there are no spy points~n", [])
    ;   forall(member(Predicate, Spied), format(user_error, "spy point on ~q~n", [Predicate]))
    ).

%! leash/1  leash(-exit)
%  Chooses where the debugger stops: call, exit, redo, fail, exception, all or none, or a list. +Port adds and -Port removes. Other ports are only printed.
leash(Ports) :-
    ( is_list(Ports) -> Changes = Ports ; Changes = [Ports] ),
    findall(Port-State, ( member(Change, Changes), leash_change(Change, Port, State) ), States),
    (   member(Signed, Changes), compound(Signed) -> true
    ;   forall(leash_change(all, Port, _), set_leashed(Port, off))
    ),
    forall(member(Port-State, States), set_leashed(Port, State)).

leash_change(Change, Port, State) :-
    must_be(nonvar, Change),
    ( Change = -(Name) -> State = off ; Change = +(Name) -> State = on ; Name = Change, State = on ),
    must_be(atom, Name),
    ( ports_named(Name, Ports) -> member(Port, Ports) ; domain_error(port, Name) ).

ports_named(all, [call, exit, redo, fail, exception]).
ports_named(full, [call, exit, redo, fail, exception]).
ports_named(tight, [call, redo, fail, exception]).
ports_named(half, [call, redo]).
ports_named(loose, [call]).
ports_named(none, []).
ports_named(Port, [Port]) :- memberchk(Port, [call, exit, redo, fail, exception]).

%! help/0  help
%  Lists the commands, as `:help` does.
help :- show_help('').

%! help/1  help(append/3)
%  Explains a built-in or a command, as `:help` does.
help(Topic) :- must_be(nonvar, Topic), show_help(Topic).

%! apropos/1  apropos(sort)
%  Lists the built-ins and commands whose name or help has this word, as `:apropos` does.
apropos(Word) :- must_be(atomic, Word), show_apropos(Word).
