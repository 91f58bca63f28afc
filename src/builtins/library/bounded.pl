%! call_with_time_limit(?,0)  call_with_time_limit(60, true)
%  Runs the goal once, and then throws `time_limit_exceeded` if it took more seconds. Only `:set time` stops it sooner.
call_with_time_limit(Seconds, Goal) :-
    must_be(number, Seconds), ( Seconds > 0 -> true ; throw(time_limit_exceeded) ),
    Deadline is cputime + Seconds, ( call(Goal) -> check_deadline(Deadline) ; check_deadline(Deadline), fail ).
check_deadline(Deadline) :- ( cputime > Deadline -> throw(time_limit_exceeded) ; true ).

%! call_with_depth_limit(0,?,?)  call_with_depth_limit(true, 10, Depth)
%  Calls the goal, where a call that lies deeper fails. Gives the depth that was reached, or at last `depth_limit_exceeded` if a call failed so.
call_with_depth_limit(Goal, Limit, Result) :-
    must_be(integer, Limit), Search = search(Limit, 1),
    (   solve_opaque([Goal], 1, Search), arg(2, Search, Deepest), nb_setarg(2, Search, 1), Result = Deepest
    ;   arg(2, Search, Deepest), Deepest > Limit, Result = depth_limit_exceeded
    ).

% A meta-interpreter, so that no other search pays for counting its depth. A built-in or a table is one level.
solve_call(Goal, Depth, Search) :-
    Search = search(Limit, Deepest), ( Depth > Deepest -> nb_setarg(2, Search, Depth) ; true ), Depth =< Limit,
    (   predicate_property(Goal, number_of_clauses(_)), \+ predicate_property(Goal, tabled)
    ->  Deeper is Depth + 1, clause(Goal, Body), solve_to_cut([Body], Deeper, Search, End),
        ( End = cut(Rest) -> !, solve_opaque(Rest, Deeper, Search) ; true )
    ;   call(Goal)
    ).
solve_opaque(Goals, Depth, Search) :-
    solve_to_cut(Goals, Depth, Search, End), ( End = cut(Rest) -> !, solve_opaque(Rest, Depth, Search) ; true ).

% Stops at a cut, and gives the goals after it to the caller, whose choices are to be cut.
solve_to_cut([], _, _, done).
solve_to_cut([Goal|Goals], Depth, Search, End) :-
    must_be(callable, Goal),
    ( Goal == ! -> End = cut(Goals) ; solve_step(Goal, Depth, Search, Goals, Next), solve_to_cut(Next, Depth, Search, End) ).
solve_step(true, _, _, Goals, Goals) :- !.
solve_step((A, B), _, _, Goals, [A, B|Goals]) :- !.
solve_step((If -> Then ; Else), Depth, Search, Goals, [Branch|Goals]) :- !, ( solve_opaque([If], Depth, Search) -> Branch = Then ; Branch = Else ).
solve_step((If *-> Then ; Else), Depth, Search, Goals, [Branch|Goals]) :- !, ( solve_opaque([If], Depth, Search) *-> Branch = Then ; Branch = Else ).
solve_step((A ; B), _, _, Goals, [Branch|Goals]) :- !, ( Branch = A ; Branch = B ).
solve_step((If -> Then), Depth, Search, Goals, [Then|Goals]) :- !, once(solve_opaque([If], Depth, Search)).
solve_step(\+ Goal, Depth, Search, Goals, Goals) :- !, \+ solve_opaque([Goal], Depth, Search).
solve_step(not(Goal), Depth, Search, Goals, Goals) :- !, \+ solve_opaque([Goal], Depth, Search).
solve_step(call(Goal), Depth, Search, Goals, Goals) :- !, solve_opaque([Goal], Depth, Search).
solve_step(Goal, Depth, Search, Goals, Goals) :- solve_call(Goal, Depth, Search).

%! sleep/1  sleep(0.5)
%  Goes on at once: only a question or a read makes a search wait.
sleep(Seconds) :- ( number(Seconds) -> true ; must_be(float, Seconds) ).
