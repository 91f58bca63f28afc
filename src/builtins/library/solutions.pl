%! bagof(?,^,?)  bagof(X, member(X-Kind, [1-odd, 2-even, 3-odd]), Xs)
%  Lists a goal's solutions, once for each value of its other variables. Fails if there are none.
bagof(Template, Quantified, Bag) :-
    free_variables_of(Template, Quantified, Goal, Witness),
    (   Witness == [] -> findall(Template, Goal, Found), Found \== [], Bag = Found
    ;   findall(Witness-Template, Goal, Pairs), bags_by_witness(Pairs, Bags), member(Witness-Bag, Bags)
    ).

%! setof(?,^,?)  setof(X, member(X, [b, a, b]), Set)
%  Is bagof/3, with each list sorted and without repeats.
setof(Template, Goal, Set) :- bagof(Template, Goal, Bag), sort(Bag, Set).

%! ^(?,^)  setof(X, Y^member(X-Y, [b-1, a-2]), Xs)
%  Tells bagof/3 and setof/3 not to group by the variables on the left.
'^'(_, Goal) :- call(Goal).

%! aggregate_all(?,0,?)  aggregate_all(max(X), member(X, [1, 3, 2]), Most)
%  Sums up all solutions by count, sum(X), max(X), min(X), max(X, Witness), min(X, Witness), bag(X) or set(X).
aggregate_all(How, Quantified, Result) :-
    aggregated_part(How, Part), free_variables_of([], Quantified, Goal, _),
    findall(Part, Goal, Parts), aggregate_parts(How, Parts, Result).

%! aggregate_all(?,?,0,?)  aggregate_all(count, X, member(X, [a, b, a]), N)
%  Is aggregate_all/3, where solutions that agree on the second argument count once.
aggregate_all(How, Key, Goal, Result) :-
    aggregated_part(How, Part), findall(Key-Part, Goal, Pairs), sort(Pairs, Set),
    pairs_values(Set, Parts), aggregate_parts(How, Parts, Result).

%! aggregate(?,^,?)  aggregate(count, member(X, [a, b, a]), N)
%  Is aggregate_all/3, once for each value of the goal's other variables, as in bagof/3.
aggregate(How, Goal, Result) :-
    aggregated_part(How, Part), bagof(Part, Goal, Parts), aggregate_parts(How, Parts, Result).

%! aggregate(?,?,^,?)  aggregate(count, X, member(X, [a, b, a]), N)
%  Is aggregate/3, where solutions that agree on the second argument count once.
aggregate(How, Key, Goal, Result) :-
    aggregated_part(How, Part), setof(Key-Part, Goal, Set), pairs_values(Set, Parts), aggregate_parts(How, Parts, Result).

aggregated_part(How, Part) :-
    (   var(How) -> instantiation_error(How)
    ;   aggregate_kind(How, Part) -> true
    ;   compound(How) -> How =.. [_|Hows], aggregated_parts(Hows, Part)
    ;   domain_error(aggregate_template, How)
    ).

aggregated_parts([], []).
aggregated_parts([How|Hows], [Part|Parts]) :- aggregated_part(How, Part), aggregated_parts(Hows, Parts).

aggregate_kind(count, 1).
aggregate_kind(sum(X), X).
aggregate_kind(bag(X), X).
aggregate_kind(set(X), X).
aggregate_kind(max(X), X).
aggregate_kind(min(X), X).
aggregate_kind(max(X, Witness), max(X, Witness)).
aggregate_kind(min(X, Witness), min(X, Witness)).

aggregate_parts(count, Parts, Count) :- !, length(Parts, Length), Count = Length.
aggregate_parts(sum(_), Parts, Sum) :- !, sum_list(Parts, Sum).
aggregate_parts(bag(_), Parts, Bag) :- !, Bag = Parts.
aggregate_parts(set(_), Parts, Set) :- !, sort(Parts, Set).
aggregate_parts(max(_), Parts, Max) :- !, max_list(Parts, Most), Max is Most.
aggregate_parts(min(_), Parts, Min) :- !, min_list(Parts, Least), Min is Least.
aggregate_parts(max(_, _), Parts, Max) :- !, first_by_number(@>=, Parts, Max).
aggregate_parts(min(_, _), Parts, Min) :- !, first_by_number(@=<, Parts, Min).
aggregate_parts(How, Rows, Result) :-
    How =.. [Name|Hows], aggregate_columns(Hows, Rows, Results), Result =.. [Name|Results].

first_by_number(Order, Parts, First) :-
    forall(member(Part, Parts), (arg(1, Part, Number), must_be(number, Number))),
    sort(1, Order, Parts, [First|_]).

aggregate_columns([], _, []).
aggregate_columns([How|Hows], Rows, [Result|Results]) :-
    first_column(Rows, Parts, Rest), aggregate_parts(How, Parts, Result), aggregate_columns(Hows, Rest, Results).

first_column([], [], []).
first_column([[First|Rest]|Rows], [First|Firsts], [Rest|Rests]) :- first_column(Rows, Firsts, Rests).

%! foreach(0,0)  foreach(member(X, [1, 2]), member(X, [2, 1, 0]))
%  Calls the second goal for each solution of the first, and keeps what those calls bind.
foreach(Generator, Goal) :-
    free_variables_of(Generator, Goal, _, Shared), findall(Shared-Goal, Generator, Calls), call_each(Calls, Shared).

call_each([], _).
call_each([Shared-Goal|Calls], Shared) :- call(Goal), call_each(Calls, Shared).

%! call_nth(0,?)  call_nth(member(X, [a, b, c]), 2)
%  Numbers a goal's solutions, from 1.
call_nth(Goal, Nth) :-
    unbound_or(nonneg, Nth), ( Nth == 0 -> domain_error(not_less_than_one, Nth) ; true ), new_counter(Counter),
    ( var(Nth) -> call(Goal), step_counter(Counter, Nth) ; call(Goal), step_counter(Counter, Nth) -> true ).

%! limit(?,0)  limit(3, between(1, inf, X))
%  Gives at most this many of a goal's solutions.
limit(Most, Goal) :- Most > 0, call_nth(Goal, Nth), ( Nth >= Most -> ! ; true ).

%! findnsols(?,?,0,?)  findnsols(2, X, member(X, [a, b, c]), Some)
%  Is findall/3 for at most so many solutions, and gives the next lot on backtracking.
findnsols(Size, Template, Goal, Lot) :-
    must_be(nonneg, Size), gensym('findnsols ', Table), copy_term(Template-Goal, Found-Copy),
    (   Size =:= 0 -> Lot = []
    ;   call_nth(Copy, Nth), Place is (Nth - 1) mod Size + 1, remember(Table, Place, Found), remember(Table, count, Place),
        Place =:= Size, remember(Table, count, 0), kept_lot(Table, Size, Lot)
    ;   recall(Table, count, none, Count), ( Count == none -> Lot = [] ; Count > 0, kept_lot(Table, Count, Lot) )
    ).
kept_lot(Table, Count, Lot) :- findall(Found, (between(1, Count, Place), recall(Table, Place, _, Found)), Lot).

%! offset(?,0)  offset(2, member(X, [a, b, c]))
%  Skips this many of a goal's solutions.
offset(Skipped, Goal) :- call_nth(Goal, Nth), Nth > Skipped.

%! order_by(?,0)  order_by([desc(X)], member(X, [1, 3, 2]))
%  Gives a goal's solutions sorted by a list of asc(X) and desc(X).
order_by(Orders, Goal) :-
    findall(Orders-Goal, Goal, Found), length(Orders, Count), order_solutions(Count, Orders, Found, Sorted),
    member(Orders-Goal, Sorted).

order_solutions(0, _, Sorted, Sorted) :- !.
order_solutions(Place, Orders, Found, Sorted) :-
    nth1(Place, Orders, Order),
    (   Order = asc(_) -> Direction = (@=<) ; Order = desc(_) -> Direction = (@>=)
    ;   domain_error(order_specifier, Order)
    ),
    Before is Place - 1, findall(2, between(1, Before, _), Tails), append([1|Tails], [1], Path),
    sort(Path, Direction, Found, Partly), order_solutions(Before, Orders, Partly, Sorted).

%! distinct(?,0)  distinct(X, member(X-_, [a-1, a-2]))
%  Gives those of a goal's solutions in which the first argument has a value that it has not had before.
distinct(Witness, Goal) :-
    gensym('distinct ', Table), call(Goal),
    \+ \+ ( copy_term(Witness, Copy), numbervars(Copy, 0, _), format(atom(Key), "~k", [Copy]),
            recall(Table, Key, new, new), remember(Table, Key, seen) ).

%! distinct(0)  distinct(member(X, [a, b, a]))
%  Gives each of a goal's solutions once.
distinct(Goal) :- distinct(Goal, Goal).

%! group_by(?,?,0,?)  group_by(Kind, X, member(X-Kind, [1-odd, 2-even, 3-odd]), Xs)
%  Is bagof/3, grouping by the variables of the first argument only.
group_by(Key, Template, Goal, Bag) :- findall(Key-Template, Goal, Pairs), bagof(Item, member(Key-Item, Pairs), Bag).
