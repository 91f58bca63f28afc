//! `dif`, `freeze` and `when`: what is left on an answer, and seeded programs beside SWI-Prolog.

use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use crate::common::{Folder, seeded};
use crate::random_programs::{filled, term};
use crate::systems::differences;

fn asked(program: &str, query: &str) -> Value {
    let folder = Folder::new();
    folder.write("p.pl", program);
    let run = folder.ponens(&["--json", "--prolog", "p.pl", "-e", &format!("ask {query}")], "");
    run.json("answers").pop().unwrap_or_else(|| panic!("{}", run.all()))
}

#[test]
fn an_answer_has_every_goal_that_is_left_on_it() {
    let result = asked("", "dif(X, a), ( X = b ; dif(f(X), Y) )");
    assert_eq!(result["constraints"], json!([[], ["dif(_1, a)", "dif(f(_1), _2)"]]));
    assert_eq!(result["verdict"], "yes");
    assert_eq!(asked("", "findall(X, dif(X, a), [Y])")["constraints"], json!([["dif(_2, a)"]]));
    assert_eq!(asked("", "dif(X, a), X = b").get("constraints"), None);
}

#[test]
fn a_goal_that_never_ran_is_no_proof() {
    for query in ["freeze(X, fail)", "hidden", "when(ground(X + Y), X < Y), X = 1"] {
        assert_eq!(asked("hidden :- freeze(_, fail).", query)["verdict"], "unknown", "{query}");
    }
    assert_eq!(asked("", "freeze(X, X > 1), ( true ; X = 2 )")["verdict"], "yes");
    assert_eq!(asked("p :- freeze(_, fail). p.", "p")["verdict"], "yes");
}

#[test]
fn a_table_keeps_no_answer_that_has_a_goal_left() {
    let program = ":- table k/1, j/1.\nk(X) :- dif(X, a).\nj(X) :- dif(X, a), member(X, [a, b]).";
    assert_eq!(
        asked(program, "catch(k(_), error(type_error(What, _), _), true)")["answers"],
        json!([{"What": "free_of_attvar"}])
    );
    assert_eq!(asked(program, "j(X)")["answers"], json!([{"X": "b"}]));
}

#[test]
fn a_long_stream_of_suspensions_takes_little_memory() {
    let program = ":- set_prolog_flag(unknown, error).
        sum(S, A, T) :- freeze(S, ( S = [X|R] -> B is A + X, sum(R, B, T) ; T = A )).
        give(0, [], []) :- !.
        give(N, [N|R], [N|Q]) :- M is N - 1, give(M, R, Q).
        both(T, U) :- sum(S, 0, T), sum(Z, 0, U), give(300000, S, Z).";
    let folder = Folder::new();
    folder.write("p.pl", program);
    let run =
        folder.ponens(&["p.pl", "-e", ":set time 120", "-e", ":set memory 64MB", "-e", "ask both(T, U)"], "");
    assert!(run.stdout.contains("T = 45000150000, U = 45000150000"), "{}", run.all());
}

/// `settle` binds what is still open, to see which goals are left. No catcher shares a variable with its goal, since
/// SWI-Prolog matches it before it undoes the goal's bindings, and the standard after. `all` unifies its list afterwards, since
/// SWI-Prolog 9.0 loses solutions where the result of `findall` wakes a goal that has several.
const FIXED: &str = "
:- dynamic d/1.
show(Term) :- show_term(seen, Term).
reset :- retractall(d(_)), forall(member(X, [1, a, f(2)]), assertz(d(X))).
try(Goal) :- reset, term_variables(Goal, Vs), limit(8, ( Goal, show(Vs), settle(Vs) )), fail.
try(_) :- findall(X, d(X), Left), show(Left).
settle(Vs) :- term_variables(Vs, Open), findall(Open, limit(6, maplist(value, Open)), All), show(All).
value(1). value(a).
all(Template, Goal, List) :- findall(Template, Goal, Found), List = Found.
caught(Goal, Ball) :- catch(Goal, ball(Thrown), true), Ball = Thrown.
";

fn of(templates: &str) -> impl Strategy<Value = String> + use<> {
    filled(templates.split(" | ").map(str::to_owned).collect())
}

/// On one variable, SWI-Prolog wakes the goals of each kind together, and ponens wakes the oldest first. So a program has
/// either all the kinds, with goals whose order cannot show; or only `freeze`, with any goals.
fn suspending(is_mixed: bool) -> BoxedStrategy<String> {
    let (waits, woken) = match is_mixed {
        true => (
            "dif($1, $2) | dif($V, $1) | freeze($V, $G) | when(nonvar($V), $G) | when(ground($1), $G) | when(?=($V, $1), $G) \
             | when((nonvar($V) ; ground($2)), $G) | when((nonvar($V), nonvar($2)), $G)",
            "$1 = $2 | $V = $1 | dif($V, $1) | fail | true",
        ),
        false => (
            "freeze($V, $G)",
            "$V = $1 | member($V, [1, 2]) | show($1) | throw(ball($1)) | var($V) | (member($V, [1, a]), !) | fail | $V \\= $1 \
             | freeze($V, show($1))",
        ),
    };
    (of(waits), of(woken)).prop_map(|(waits, woken)| waits.replace("$G", &format!("({woken})"))).boxed()
}

fn goal(level: usize, is_mixed: bool) -> impl Strategy<Value = String> {
    let calls = (0..level).map(|lower| format!("p{lower}($1, $2)")).chain(["d($V)".to_owned()]);
    let simple = prop_oneof![
        6 => suspending(is_mixed),
        3 => filled(calls.collect()),
        2 => Just("!".to_owned()),
        4 => of("member($V, [1, 2, $1]) | between(1, 2, $V) | $V = $1 | $V = 1 | $V = a | functor($V, f, 1)"),
        3 => of("$1 \\= $2 | $V \\= a | $V == $1 | var($V) | atomic($V) | fail | show($1) | copy_term($1, $V) | retract(d($1))"),
        1 => of("throw(ball($1)) | ( number(X) -> $V is X + 1 ; true ) | memberchk($V, [1, a])"),
    ];
    let templates = "($A, $B) | ($A, $B, $C) | ($A ; $B) | ($A -> $B ; $C) | ($A *-> $B ; $C) | \\+ ($A) | call(($A, $B)) \
        | once(($A, $B)) | all($1, ($A), $V) | all($1, ($A, $B), [$2|_]) | catch(($A, $B), ball(_), ($C)) | caught(($A, $B), $1)";
    simple.prop_recursive(2, 8, 3, move |inner| {
        (of(templates), [inner.clone(), inner.clone(), inner])
            .prop_map(|(template, [a, b, c])| template.replace("$A", &a).replace("$B", &b).replace("$C", &c))
    })
}

const LEVELS: usize = 3;

fn program(is_mixed: bool) -> impl Strategy<Value = String> {
    let predicate = move |level| {
        let clause = (term(), term(), prop::collection::vec(goal(level, is_mixed), 1..5))
            .prop_map(move |(a, b, body)| format!("p{level}({a}, {b}) :- {}.\n", body.join(", ")));
        prop::collection::vec(clause, 1..4).prop_map(|clauses| clauses.concat())
    };
    (0..LEVELS).map(predicate).collect::<Vec<_>>().prop_map(|predicates| predicates.concat())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    #[ignore = "needs swipl"]
    fn suspended_goals_run_as_in_swi_prolog(program in select(&[true, false][..]).prop_flat_map(program)) {
        let modes = ["A, B", "1, B", "A, A", "f(A), [B|C]"];
        let calls = (0..LEVELS).flat_map(|level| modes.map(|mode| format!("try(p{level}({mode}))")));
        let goals: Vec<String> = calls.collect();
        let found = differences(&(FIXED.to_owned() + &program), &goals.iter().map(String::as_str).collect::<Vec<_>>(), "");
        prop_assert!(found.is_empty(), "{program}\n{}", found[0]);
    }
}
