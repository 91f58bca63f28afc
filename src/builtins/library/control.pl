%! fail/0  \+ fail
%  Never holds.

%! false/0  \+ false
%  The same as `fail`, unless the knowledge base has clauses for it.

%! otherwise/0  (1 > 2 -> fail ; otherwise)
%  Always holds.
otherwise.

%! once(0)  once(member(X, [a, b]))
%  The first solution of the goal.
once(Goal) :- call(Goal), !.

%! ignore(0)  ignore(1 > 2)
%  The first solution of the goal if it has one, and success in any case.
ignore(Goal) :- ( call(Goal) -> true ; true ).

%! forall(0,0)  forall(member(X, [1, 2]), X > 0)
%  The action succeeds for every solution of the condition.
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ), !.

%! tnot(0)  tnot(1 > 2)
%  Negates a tabled goal. It is `\+`, which gives the well-founded answer here too.
tnot(Goal) :- \+ call(Goal).

%! repeat/0  repeat, !
%  Succeeds again each time that it is backtracked into.
repeat :- !, again.
again.
again :- again.

%! apply(:,?)  apply(succ, [1, X])
%  Calls the goal with the items of the list added to its arguments.
apply(Closure, Extra) :-
    must_be(callable, Closure), must_be(list, Extra),
    Closure =.. Parts, append(Parts, Extra, All), Goal =.. All, call(Goal).

%! $(0)  $(true)
%  Is once/1. SWI-Prolog also checks that the goal has exactly one solution.
'$'(Goal) :- once(Goal).

%! catch_with_backtrace(0,?,0)  catch_with_backtrace(throw(oops), E, true)
%  The same as catch/3.
catch_with_backtrace(Goal, Catcher, Recovery) :- catch(Goal, Catcher, Recovery).

%! call_cleanup(0,0)  call_cleanup(true, true)
%  Finds all solutions of the goal, runs the second goal, and then gives them. It runs it after a failure or an exception too.
call_cleanup(Goal, Cleanup) :-
    catch(findall(Goal, Goal, Solutions), Ball, (ignore(Cleanup), throw(Ball))),
    (   Solutions = [Goal] -> ignore(Cleanup)
    ;   ignore(Cleanup), member(Goal, Solutions)
    ).

%! setup_call_cleanup(0,0,0)  setup_call_cleanup(true, true, true)
%  Runs the first goal once, and then does as `call_cleanup` does.
setup_call_cleanup(Setup, Goal, Cleanup) :- once(Setup), call_cleanup(Goal, Cleanup).

%! time(0)  time(true)
%  Calls the goal, and reports the work and the time that its first solution, or its failure, took.
time(Goal) :-
    statistics(inferences, Steps), statistics(cputime, Start),
    (   call(Goal) *-> report_time(Steps, Start)
    ;   report_time(Steps, Start), fail
    ).
report_time(Before, Start) :-
    statistics(inferences, After), statistics(cputime, End),
    Steps is After - Before, Seconds is End - Start,
    format(user_error, "% about ~D steps in ~3f s~n", [Steps, Seconds]).

%! findall(?,0,?)  findall(X, member(X, [a, b]), L)
%  The list has an instance of the template for each solution of the goal, in order.
findall(Template, Goal, List) :- findall(Template, Goal, List, []).

%! findall(?,0,?,?)  findall(X, member(X, [a, b]), L, [end])
%  The same, with the fourth argument as the rest of the list.
findall(Template, Goal, List, Rest) :-
    new_bag(Bag),
    \+ ( call(Goal), add_to_bag(Bag, Template), fail ),
    empty_bag(Bag, List, Rest).

%! freeze(?,0)  freeze(X, Y is X + 1), X = 2
%  Calls the goal as soon as the variable is bound.
freeze(Variable, Goal) :- ( var(Variable) -> suspend(freeze(Variable, Goal), Variable) ; call(Goal) ).

%! when(?,0)  when(ground(X + Y), Z is X + Y), X = 1, Y = 2
%  Calls the goal as soon as the condition holds: nonvar(X), ground(X), ?=(X, Y), or such joined by `,` and `;`.
when(Condition, Goal) :-
    awaited_by(Condition, Variables),
    ( Variables == [] -> call(Goal) ; suspend(when(Condition, Goal), Variables) ).

% The variables of which one must be bound before a condition can hold. There are none if it holds.
awaited_by(Condition, _) :- var(Condition), !, instantiation_error(Condition).
awaited_by(nonvar(X), Variables) :- !, ( var(X) -> Variables = [X] ; Variables = [] ).
awaited_by(ground(X), Variables) :- !, ( nonground(X, First) -> Variables = [First] ; Variables = [] ).
awaited_by(?=(X, Y), Variables) :- !, unifier_variables(X, Y, Variables).
awaited_by((A, B), Variables) :- !,
    awaited_by(A, As), awaited_by(B, Bs), ( As == [] -> Variables = Bs ; Variables = As ).
awaited_by((A ; B), Variables) :- !,
    awaited_by(A, As), awaited_by(B, Bs), ( ( As == [] ; Bs == [] ) -> Variables = [] ; append(As, Bs, Variables) ).
awaited_by(Condition, _) :- domain_error(when_condition, Condition).

%! frozen/2  freeze(X, true), frozen(X, Goal), X = 1
%  The conjunction of the goals that wait on a term's variables, or `true`.
frozen(Term, Goal) :- goals_within(Term, Goals), conjunction_of(Goals, Goal).
conjunction_of([], true).
conjunction_of([Goal|Goals], All) :- ( Goals == [] -> All = Goal ; All = (Goal, Rest), conjunction_of(Goals, Rest) ).
