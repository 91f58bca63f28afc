//! Compiled code against the interpreter, on random programs; and the database and tables against plain models.
//!
//! In a test build the heap is collected every few goals, so these try the collector too.

use std::collections::BTreeSet;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::{Dialect, Execution, Machine, Setup, Yield};
use crate::engine::Abort;
use crate::outcome::{Host, Outcome};
use crate::session::Session;
use crate::syntax::{Parser, Printer, Source};

/// A session that is typed at. Each text gives its last answers.
#[derive(Default)]
struct Toplevel(Session);

struct Latest(serde_json::Value);

impl Host for Latest {
    fn show(&mut self, outcome: &Outcome) {
        assert!(!matches!(outcome, Outcome::Error(_)), "{outcome:?}");
        if let Outcome::Answers(answers) = outcome {
            self.0 = serde_json::to_value(answers).unwrap();
        }
    }
}

impl Toplevel {
    fn run(&mut self, text: &str) -> serde_json::Value {
        let mut latest = Latest(serde_json::Value::Null);
        self.0.enter(&mut latest, Source::new("test", text));
        latest.0
    }
}

fn term() -> impl Strategy<Value = String> {
    let leaves = ["A", "B", "C", "D", "E", "A", "B", "_", "a", "[]", "0", "1", "2.5", "99999999999999999999"];
    select(leaves.to_vec()).prop_map(str::to_owned).prop_recursive(2, 6, 2, |inner| {
        let pair = (inner.clone(), inner.clone());
        prop_oneof![
            inner.prop_map(|a| format!("g({a})")),
            pair.clone().prop_map(|(a, b)| format!("f({a}, {b})")),
            pair.prop_map(|(a, b)| format!("[{a}|{b}]")),
        ]
    })
}

fn variable() -> impl Strategy<Value = &'static str> {
    select(vec!["A", "B", "C", "D", "E"])
}

/// A goal for the body of predicate `p{level}`. It calls only lower ones, so every search ends.
fn goal(level: usize, dialect: Dialect) -> BoxedStrategy<String> {
    let call = (0..level, vec(prop_oneof![2 => variable().prop_map(str::to_owned), 1 => term()], 3));
    let call = call.prop_map(|(lower, arguments)| format!("p{lower}({})", arguments.join(", ")));
    let tests = select(match dialect {
        Dialect::Logic => vec![
            "X \\= Y",
            "number(X)",
            "atomic(X)",
            "X = Y",
            "n(X)",
            "n(X), Y is X + 1",
            "X < Y, n(X), n(Y)",
        ],
        Dialect::Prolog => vec![
            "X \\= Y",
            "var(X)",
            "atom(X)",
            "X == Y",
            "X \\== Y",
            "n(X), X > 0, arg(X, f(Y, g(Y)), Y)",
            "!",
            "n(X)",
            "n(X), Y is X * X - 1",
            "n(X), X > 1",
            "dif(X, Y)",
            "freeze(X, n(Y))",
            "when(?=(X, Y), X = Y)",
            "copy_term(X, Y)",
            "findall(X, p0(X, _, _), Y)",
            "catch(X is Y, _, fail)",
            "call(n, X)",
            "X = Y",
            "fail",
        ],
    });
    let test = (tests, variable(), variable()).prop_map(|(test, x, y)| test.replace('X', x).replace('Y', y));
    let simple =
        prop_oneof![3 => call, 2 => test, 2 => (variable(), term()).prop_map(|(x, t)| format!("{x} = {t}"))];
    let shapes = match dialect {
        Dialect::Logic => vec!["(X ; Y)", "(X, Y ; Z)", "(X, Y)", "call(X)"],
        Dialect::Prolog => vec![
            "(X ; Y)",
            "(X, Y ; Z)",
            "(X -> Y ; Z)",
            "(X -> Y)",
            "(X, !, Y -> Z ; Y)",
            "(\\+ X)",
            "(X, Y)",
            "(X *-> Y ; Z)",
            "call(X)",
            "run(X)",
            "run((X, Y ; Z))",
            "run((\\+ X -> Y, ! ; Z))",
        ],
    };
    let fill = |(shape, parts): (&str, Vec<String>)| {
        shape.replace('X', &parts[0]).replace('Y', &parts[1]).replace('Z', &parts[2])
    };
    simple
        .prop_recursive(2, 8, 3, move |inner| (select(shapes.clone()), vec(inner, 3)).prop_map(fill))
        .boxed()
}

fn program(dialect: Dialect) -> impl Strategy<Value = String> {
    let head =
        || vec(prop_oneof![variable().prop_map(str::to_owned), term()], 3).prop_map(|parts| parts.join(", "));
    let rules = move |level| {
        let rule = (head(), vec(goal(level, dialect), 1..4));
        vec(rule.prop_map(move |(head, body)| format!("p{level}({head}) :- {}.\n", body.join(", "))), 1..4)
    };
    (vec(head().prop_map(|head| format!("p0({head}).\n")), 2..5), rules(1), rules(2)).prop_map(
        |(facts, lower, upper)| {
            format!("n(1). n(2).\nrun(G) :- call(G).\n{}", [facts, lower, upper].concat().concat())
        },
    )
}

/// The first answers in order, and how the search ended.
fn answers(session: &mut Session, query: &str, setup: Setup) -> Vec<String> {
    let query = Parser::new(query, &mut session.terms).query().unwrap();
    let cx = &mut session.context();
    let (mut machine, mut found) = (Machine::new(cx, &query, setup), Vec::new());
    while found.len() < 200 {
        match machine.run(cx, u64::MAX, 0) {
            Ok(Yield::Answer(answer)) => found.push(Printer::new(cx.terms).term(answer)),
            Ok(Yield::Exhausted) => {
                return [found, vec![format!("complete: {}", machine.incompleteness.is_empty())]].concat();
            }
            Err(Abort::Error(_)) => return [found, vec!["error".to_owned()]].concat(),
            _ => panic!("the search was broken off"),
        }
    }
    found
}

fn compare(text: &str, dialect: Dialect) -> Result<(), TestCaseError> {
    let mut toplevel = Toplevel::default();
    toplevel.run(text);
    for query in ["p2(X, Y, Z)", "p2(X, g(X), [Y|X])", "p2(1, Y, Y), p1(Y, a, Z)", "p1(X, Y, Z), p1(Z, X, Y)"]
    {
        let [compiled, interpreted] = [Execution::Compiled, Execution::Stepwise].map(|execution| {
            answers(&mut toplevel.0, query, Setup { dialect, execution, ..Setup::default() })
        });
        prop_assert_eq!(compiled, interpreted, "{}{}", text, query);
    }
    Ok(())
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn compiled_prolog_agrees_with_the_interpreter(text in program(Dialect::Prolog)) {
        compare(&text, Dialect::Prolog)?;
    }

    #[test]
    fn so_does_compiled_logic_with_its_waiting_goals(text in program(Dialect::Logic)) {
        compare(&text, Dialect::Logic)?;
    }

    /// The heads of a column mostly begin alike, as in a real program, so that selection has to look inside them.
    #[test]
    fn selection_passes_over_no_clause_that_matches(
        columns in vec(select(vec!["X", "X", "f(X, _)", "g(X)", "[X|_]"]), 3),
        rows in vec((vec(select(vec!["a", "b", "[]", "[_]", "g(a)", "_", "_", "_"]), 3), select(vec!["", "!, "])), 6..12),
    ) {
        let atom = |row: &Vec<&str>| row.iter().zip(&columns).map(|(part, column)| column.replace('X', part)).join(", ");
        let facts = rows[4..].iter().enumerate().map(|(n, (row, cut))| format!("p0({}, N) :- {cut}N = {n}.\n", atom(row)));
        let calls = rows.iter().enumerate().map(|(n, (row, _))| format!("p2({n}, N, _) :- p0({}, N).\n", atom(row)));
        compare(&facts.chain(calls).collect::<String>(), Dialect::Prolog)?;
    }
}

proptest! {
    #![proptest_config(crate::seeded(40))]

    /// The changes are made while a call of the predicate is open, and are enough to have its list compacted.
    #[test]
    fn the_database_is_a_list_and_an_open_call_sees_it_as_it_was(changes in vec((0..4, 0..12, 0..3), 100..400)) {
        let start: Vec<(i32, i32)> = (0..12).map(|key| (key, key % 3)).collect();
        let (mut model, mut goals) = (start.clone(), Vec::new());
        for (kind, key, value) in changes {
            match kind {
                0 => model.push((key, value)),
                1 => model.insert(0, (key, value)),
                2 => drop(model.iter().position(|fact| fact.0 == key).map(|at| model.remove(at))),
                _ => model.retain(|fact| fact.1 != value),
            }
            let goal = ["assertz(d(K, f(V)))", "asserta(d(K, f(V)))", "ignore(retract(d(K, _)))", "retractall(d(_, f(V)))"];
            goals.push(goal[kind as usize].replace('K', &key.to_string()).replace('V', &value.to_string()));
        }
        let mut toplevel = Toplevel::default();
        start.iter().for_each(|(key, value)| drop(toplevel.run(&format!("d({key}, f({value}))."))));
        toplevel.run(&format!("change :- {}.", goals.join(", ")));
        let listed = |facts: &[(i32, i32)]| format!("[{}]", facts.iter().map(|(k, v)| format!("{k}-{v}")).collect::<Vec<_>>().join(", "));
        let all = "findall(_K-_V, d(_K, f(_V)), After)";
        let during = toplevel.run(&format!("ask findall(_A-_B, (d(_A, f(_B)), (_A = 1 -> change ; true)), Seen), {all}"));
        prop_assert_eq!(&during["answers"][0]["Seen"], &listed(&start));
        prop_assert_eq!(&during["answers"][0]["After"], &listed(&model));
        prop_assert_eq!(&toplevel.run(&format!("ask {all}"))["answers"][0]["After"], &listed(&model));
    }

    #[test]
    fn tabling_finds_the_closure_however_the_recursion_is_written(
        edges in vec((0..7_u8, 0..7_u8), 1..14),
        rule in select(vec!["w(X, Y), e(Y, Z)", "e(X, Y), w(Y, Z)", "w(X, Y), w(Y, Z)", "e(X, Y), v(Y, Z)"]),
    ) {
        let mut closure: BTreeSet<(u8, u8)> = edges.iter().copied().collect();
        for _ in 0..7 {
            let longer = closure.iter().flat_map(|a| edges.iter().filter(|b| a.1 == b.0).map(|b| (a.0, b.1)));
            closure.extend(longer.collect::<Vec<_>>());
        }
        let mut toplevel = Toplevel::default();
        edges.iter().for_each(|(from, to)| drop(toplevel.run(&format!("e({from}, {to})."))));
        toplevel.run(&format!("w(X, Z) :- {rule}.\nw(X, Y) :- e(X, Y).\nv(X, Y) :- w(X, Y).\nask table((w/2, v/2))."));
        for dialect in [Dialect::Logic, Dialect::Prolog] {
            let mut found = answers(&mut toplevel.0, "between(0, 6, X), w(X, Y)", Setup { dialect, ..Setup::default() });
            prop_assert_eq!(found.pop().unwrap(), "complete: true");
            found.sort();
            prop_assert_eq!(found, closure.iter().map(|(x, y)| format!("yes({x}, {y})")).collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_disequality_is_decided_once_the_occurs_check_decides_it() {
    for query in ["X \\= f(Y), Y = X", "Y = Y, X \\= f(Y), X = Y"] {
        assert_eq!(Toplevel::default().run(&format!("ask {query}"))["verdict"], "yes", "{query}");
    }
}

#[test]
fn a_clause_that_sharing_makes_huge_can_be_run_and_read() {
    let mut toplevel = Toplevel::default();
    toplevel.run("double(0, T, T) :- !.\ndouble(N, T, R) :- M is N - 1, double(M, f(T, T), R).\nany(_).");
    toplevel.run("ask double(100, g(_X), _T), assertz((big(_T, _X) :- any(_T)))");
    assert_eq!(toplevel.run("ask big(_A, 1), clause(big(_B, 1), _), _A == _B")["verdict"], "yes");
}

#[test]
fn goals_of_more_forms_than_are_compiled_still_run() {
    let mut toplevel = Toplevel::default();
    toplevel.run("form([], true).\nform([X|Xs], (G, Gs)) :- member(G, [X = 1, X is 2]), form(Xs, Gs).");
    let query = "ask length(_L, 11), aggregate_all(sum(_S), (form(_L, _G), call(_G), sum_list(_L, _S)), Sum)";
    assert_eq!(toplevel.run(query)["answers"][0]["Sum"], (2048 * 33 / 2).to_string());
}

#[test]
fn a_loop_is_pruned_after_backtracking_past_a_later_call_of_the_same_goal() {
    let mut toplevel = Toplevel::default();
    toplevel.run(":engine sld\nx. t <- u. u <- x ; t ; p.");
    assert_eq!(toplevel.run("ask t & t & r")["verdict"], "no");
}

#[test]
fn a_deterministic_recursion_runs_in_constant_memory() {
    let mut toplevel = Toplevel::default();
    toplevel.run("down(0, _).\ndown(N, _) :- M > -1, M is N - 1, down(M, [N, 0.5]).\nfall(N) :- N > 0, M is N - 1, fall(M).\nfall(N) :- N =< 0.");
    toplevel.run(":set memory 6M");
    for engine in ["sld", "prolog"] {
        toplevel.run(&format!(":engine {engine}"));
        assert_eq!(toplevel.run("ask fall(1200000)")["verdict"], "yes", "{engine}");
    }
    toplevel.run(":engine sld");
    assert_eq!(toplevel.run("ask down(100000, [])")["verdict"], "yes");
}
