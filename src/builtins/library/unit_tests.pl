% SWI-Prolog's plunit. There are no modules, so a unit is a stretch of the clauses for test/1 and test/2.

%! begin_tests/1  begin_tests(sums)
%  Begins a unit of tests, which are clauses for `test(Name)` and `test(Name, Options)`.
begin_tests(Unit) :- tests_so_far(Counts), remember(first_tests, Unit, Counts).

%! begin_tests/2  begin_tests(sums, [])
%  The same. The unit can have no options.
begin_tests(Unit, Options) :- ( Options == [] -> begin_tests(Unit) ; domain_error(no_options, Options) ).

%! end_tests/1  begin_tests(sums), end_tests(sums)
%  Ends a unit of tests.
end_tests(Unit) :- tests_so_far(Counts), remember(last_tests, Unit, Counts).
tests_so_far([Plain, Others]) :- aggregate_all(count, clause(test(_), _), Plain), aggregate_all(count, clause(test(_, _), _), Others).

%! run_tests/0  run_tests
%  Runs all tests, reports on them, and fails if one does. Their options are those of SWI-Prolog.
run_tests :- tests_so_far(Counts), run_some_tests([[0, 0]-Counts-_]).

%! run_tests/1  begin_tests(sums), end_tests(sums), run_tests(sums)
%  The same for a unit, a `Unit:Name`, or a list of them.
run_tests(Which) :- findall(Stretch, (listed(Which, One), stretch_of_tests(One, Stretch)), Stretches), run_some_tests(Stretches).
stretch_of_tests(One, From-To-Name) :-
    ( One = Unit:Name -> true ; Unit = One ), recall(first_tests, Unit, none, From), recall(last_tests, Unit, none, To),
    ( To == none -> existence_error(unit_test, Unit) ; true ).

run_some_tests(Stretches) :-
    findall(Result, (member(Stretch, Stretches), test_in(Stretch, Name, Options, Body), run_test(Name, Options, Body, Result)), Results),
    exclude(==(passed), Results, Failures), length(Results, Count), length(Failures, Failed),
    ( Failed =:= 0 -> format(user_error, "% all ~D tests passed~n", [Count]) ; format(user_error, "% ~D of ~D tests failed~n", [Failed, Count]), fail ).
test_in(From-To-Wanted, Name, Options, Body) :-
    nth1(Arity, [test(Name)-[], test(Name, Any)-Any], Head-Given), nth1(Arity, From, After), nth1(Arity, To, Last),
    call_nth(clause(Head, Body), Nth), Nth > After, Nth =< Last, \+ Name \= Wanted,
    ( is_list(Given) -> Options = Given ; Options = [Given] ).

run_test(Name, Options, Body, Result) :-
    \+ memberchk(blocked(_), Options), \+ memberchk(fixme(_), Options), optional_goal(condition, Options),
    ( memberchk(forall(Generator), Options) -> call(Generator) ; true ),
    (   catch((optional_goal(setup, Options), passes_test(Options, Body) -> Result = passed ; Result = failed), Ball,
              ( memberchk(throws(Ball), Options) -> Result = passed
              ; Ball = error(Error, _), ( memberchk(error(Error), Options) ; memberchk(Ball, Options) ) -> Result = passed
              ; Result = threw(Ball) ))
    ),
    ignore(optional_goal(cleanup, Options)),
    ( Result == passed -> true ; format(user_error, "% test ~q: ~q~n", [Name, Result]) ).
optional_goal(Kind, Options) :- Option =.. [Kind, Goal], ( memberchk(Option, Options) -> once(Goal) ; true ).

passes_test(Options, Body) :- ( memberchk(fail, Options) ; memberchk(false, Options) ), !, \+ call(Body).
passes_test(Options, Body) :-
    member(Option, Options), Option =.. [Kind, Check], memberchk(Kind, [all, set]), !,
    Check =.. [Compare, Template, Expected], findall(Template, Body, Found),
    ( Kind == set -> sort(Found, Got), sort(Expected, Wanted) ; Got = Found, Wanted = Expected ), maplist(Compare, Got, Wanted).
passes_test(Options, Body) :- once(Body), forall(member(Option, Options), meets_option(Option)).
meets_option(true(Check)) :- !, call(Check).
meets_option(Option) :-
    functor(Option, Kind, _), \+ memberchk(Kind, [throws, error]), ( memberchk(Kind, [=, ==, =:=, =@=]) -> call(Option) ; true ).
