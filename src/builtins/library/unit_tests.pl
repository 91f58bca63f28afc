% SWI-Prolog's plunit. A unit is a stretch of the clauses for test/1 and test/2, which belong to user in any module.

%! begin_tests(:)  begin_tests(sums)
%  Begins a unit of tests, which are clauses for `test(Name)` and `test(Name, Options)`. In it, double quotes make strings.
begin_tests(Unit) :- begin_tests(Unit, []).

%! begin_tests(:,?)  begin_tests(sums, [setup(true)])
%  The same, with options for the whole unit: setup, cleanup, condition and blocked.
begin_tests(Qualified, Given) :-
    strip_module(Qualified, Module, Unit), must_be(atom, Unit), remember(test_modules, Unit, Module), options_in(Module, Given, Options),
    tests_so_far(Counts), double_quotes_are(Quotes),
    recall(tests, units, [], Units), delete(Units, unit(Unit, _, _, _), Others),
    remember(tests, units, [unit(Unit, Counts, [inf, inf], Options)|Others]),
    remember(tests, quotes, Quotes), set_double_quotes(string),
    ( member(Option, Options), \+ is_unit_option(Option) -> domain_error(unit_option, Option) ; true ).

%! end_tests/1  begin_tests(sums), end_tests(sums)
%  Ends a unit of tests.
end_tests(Unit) :-
    recall(tests, units, [], Units), tests_so_far(Counts),
    (   selectchk(unit(Unit, From, _, Options), Units, unit(Unit, From, Counts, Options), Ended)
    ->  remember(tests, units, Ended), recall(tests, quotes, string, Quotes), set_double_quotes(Quotes)
    ;   existence_error(unit_test, Unit)
    ).
tests_so_far([Plain, Others]) :- aggregate_all(count, clause(test(_), _), Plain), aggregate_all(count, clause(test(_, _), _), Others).
listed_options(Given, Options) :- ( is_list(Given) -> Options = Given ; Options = [Given] ).
options_in(Module, Given, Options) :- listed_options(Given, Listed), maplist(option_in(Module), Listed, Options).
option_in(Module, Given, Option) :-
    (   Module \== user, compound(Given), Given =.. [Kind, Goal], memberchk(Kind, [setup, cleanup, condition, forall, true])
    ->  Option =.. [Kind, Module:Goal]
    ;   Option = Given
    ).

%! run_tests/0  run_tests
%  Runs all tests, reports on them, and fails if one does. A test with an option that is unknown fails.
run_tests :- run_some_tests([_:_]).

%! run_tests/1  begin_tests(sums), end_tests(sums), run_tests(sums)
%  The same for a unit, a `Unit:Name`, or a list of them.
run_tests(Which) :- findall(Wanted, (listed(Which, One), wanted_tests(One, Wanted)), All), run_some_tests(All).
wanted_tests(One, Unit:Name) :-
    ( One = Unit:Name -> true ; Unit = One ), recall(tests, units, [], Units),
    ( memberchk(unit(Unit, _, _, _), Units) -> true ; existence_error(unit_test, Unit) ).

run_some_tests(Wanted) :-
    findall(Result, (member(Unit:Name, Wanted), tests_of_unit(Unit, Name, Options, Tests), run_unit(Unit, Options, Tests, Result)), Results),
    exclude(==(passed), Results, Failures), length(Results, Count), length(Failures, Failed),
    ( Failed =:= 0 -> format(user_error, "% all ~D tests passed~n", [Count]) ; format(user_error, "% ~D of ~D tests failed~n", [Failed, Count]), fail ).

% Each unit in turn. A file that is loaded again may have lost a unit, so a test belongs to the newest that holds it.
tests_of_unit(Unit, Name, Options, Tests) :-
    recall(tests, units, [], Known), append(Known, [unit([], [0, 0], [inf, inf], [])], Units),
    findall(Owner-Test, (test_in(Units, Owner, Test), \+ Test \= test(Name, _, _)), Owned),
    reverse(Units, Oldest), member(unit(Unit, _, _, Options), Oldest),
    findall(Test, member(Unit-Test, Owned), Tests), Tests \== [].
test_in(Units, Unit, test(Name, Options, Body)) :-
    nth1(Arity, [test(Name)-[], test(Name, Any)-Any], Head-Given), call_nth(clause(Head, Body), Nth),
    once(( member(unit(Unit, From, To, _), Units), nth1(Arity, From, After), nth1(Arity, To, Last),
           Nth > After, ( Last == inf -> true ; Nth =< Last ) )),
    recall(test_modules, Unit, user, Module), options_in(Module, Given, Options).

is_unit_option(Option) :-
    nonvar(Option), \+ \+ memberchk(Option, [blocked(_), condition(_), setup(_), cleanup(_), sto(finite_trees), concurrent(_)]).
is_test_option(Option) :-
    nonvar(Option), \+ \+ ( is_unit_option(Option) ; memberchk(Option, [nondet, fixme(_), forall(_)]) ; expectation(Option, _) ).

% What an option says that the body does.
expectation(true, true(true)).
expectation(true(Check), true(Check)).
expectation(fail, fail).
expectation(false, fail).
expectation(throws(Ball), throws(Ball)).
expectation(exception(Ball), throws(Ball)).
expectation(error(Error), throws(error(Error, _))).
expectation(error(Error, Context), throws(error(Error, Context))).
expectation(all(Check), all(Check)) :- is_comparison(Check).
expectation(set(Check), set(Check)) :- is_comparison(Check).
expectation(Check, true(Check)) :- is_comparison(Check).
is_comparison(Check) :- nonvar(Check), functor(Check, Name, 2), memberchk(Name, [=, ==, =:=, =@=]).

run_unit(Unit, Options, Tests, Result) :-
    (   member(Option, Options), \+ is_unit_option(Option) -> reported(unit(Unit), unknown_option(Option), Result)
    ;   \+ memberchk(blocked(_), Options), with_fixture(unit(Unit), Options, tests(Tests), Result)
    ).

run_test(test(Name, Options, Body), Result) :-
    (   member(Option, Options), \+ is_test_option(Option) -> reported(test(Name), unknown_option(Option), Result)
    ;   \+ memberchk(blocked(_), Options), \+ memberchk(fixme(_), Options), convlist(expectation, Options, Expected),
        ( memberchk(forall(Generator), Options) -> call(Generator) ; true ),
        with_fixture(test(Name), Options, body(Expected, Body), Result)
    ).

% Does the work between the setup and the cleanup, and then gives each of its results. There are none if the condition fails.
with_fixture(What, Options, Work, Result) :-
    attempt(options(condition, Options), Condition), Condition \== failed,
    ( Condition == passed -> attempt(options(setup, Options), Setup) ; Setup = Condition ),
    (   Setup == passed
    ->  results_of(Work, What, Results), attempt(options(cleanup, Options), Cleanup),
        ( member(Result, Results) ; Cleanup = threw(_), reported(What, cleanup(Cleanup), Result) )
    ;   reported(What, setup(Setup), Result)
    ).
results_of(tests(Tests), _, Results) :- findall(Result, (member(Test, Tests), run_test(Test, Result)), Results).
results_of(body(Expected, Body), What, [Result]) :- test_outcome(Expected, Body, Outcome), reported(What, Outcome, Result).
reported(What, Result, Result) :-
    ( Result == passed -> true ; What =.. [Kind, Name], format(user_error, "% ~w ~q: ~q~n", [Kind, Name, Result]) ).

test_outcome([throws(Wanted)], Body, Outcome) :- !,
    attempt(holds(Body, []), Ending),
    ( Ending = threw(Ball) -> ( subsumes_term(Wanted, Ball) -> Outcome = passed ; Outcome = Ending ) ; Outcome = threw_nothing ).
test_outcome([fail], Body, Outcome) :- !, attempt(holds(\+ Body, []), Outcome).
test_outcome([Expected], Body, Outcome) :- Expected \= true(_), !, attempt(solutions(Expected, Body), Outcome).
test_outcome(Expected, Body, Outcome) :-
    ( maplist(check_of, Expected, Checks) -> attempt(holds(Body, Checks), Outcome) ; Outcome = conflicting_options(Expected) ).
check_of(true(Check), Check).

attempt(Task, Outcome) :- catch(( achieved(Task) -> Outcome = passed ; Outcome = failed ), Ball, Outcome = threw(Ball)).
achieved(holds(Body, Checks)) :- once(Body), maplist(once, Checks).
achieved(options(_, [])).
achieved(options(Kind, [Option|Options])) :- ( Option =.. [Kind, Goal] -> once(Goal) ; true ), achieved(options(Kind, Options)).
achieved(solutions(Expected, Body)) :-
    Expected =.. [Kind, Check], Check =.. [Compare, Template, Listed], findall(Template, Body, Found),
    ( Kind == set -> sort(Found, Got), sort(Listed, Wanted) ; Got = Found, Wanted = Listed ), maplist(Compare, Got, Wanted).
