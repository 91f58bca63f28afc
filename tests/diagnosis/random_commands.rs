//! Random commands on small, odd knowledge bases: none may crash, and no two may give opposite verdicts.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::{seeded, session};

const TERMS: &[&str] =
    &["X", "X", "X", "Y", "Y", "_", "a", "a", "b", "1", "0", "f(X)", "f(a)", "[X|Y]", "\"s\""];
const TESTS: &[&str] = &["=", "\\=", "\\=", "<", "is"];

/// `Q` stands for a query, and `A` for a ground atom.
#[rustfmt::skip]
const COMMANDS: &[&str] = &[
    ":whynot Q", ":whynot Q", ":whynot A", "ask Q\n:how", "ask Q\n:derivation", "ask Q\n:mirror", ":count Q",
    ":trace bu", ":trace bu Q", ":trace rounds", ":trace sld Q", ":tree Q", ":entails Q", ":model {A}", ":models",
    ":minimal", ":procedures", ":ground", ":check", ":conflicts", ":diagnoses", ":reply A, yes", ":reply A, no",
    ":step bu\n:next\n:run\n:back\n:stop", ":step sld Q\n:next\n:run\n:back\n:stop", ":retract 1", ":undo", ":redo",
    ":save out.pl", ":save out.lp", ":export out.svg", ":stats", ":engine bu", ":engine sld", ":engine auto",
];

fn atom(terms: &'static [&'static str]) -> impl Strategy<Value = String> {
    (0..6, select(terms), select(terms)).prop_map(|(predicate, a, b)| match predicate {
        0 | 1 => format!("p({a})"),
        2 => format!("q({a})"),
        3 => format!("r({a}, {b})"),
        4 => "s".to_owned(),
        _ => format!("q({b})"),
    })
}

fn goal() -> impl Strategy<Value = String> {
    let test =
        (select(TERMS), select(TESTS), select(TERMS)).prop_map(|(a, test, b)| format!("{a} {test} {b}"));
    let odd = select(&["true", "false", "call(X)", "number(X)", "Y is X + 1"][..]).prop_map(str::to_owned);
    prop_oneof![8 => atom(TERMS), 2 => test, 1 => odd].prop_recursive(2, 4, 2, |inner| {
        (0..6, inner.clone(), inner).prop_map(|(shape, a, b)| match shape {
            0..=2 => format!("~({a})"),
            3 => format!("({a} ; {b})"),
            4 => format!("~({a} & {b})"),
            _ => format!("call({a})"),
        })
    })
}

fn body() -> impl Strategy<Value = String> {
    vec(prop_oneof![atom(TERMS), goal()], 1..3).prop_map(|goals| goals.join(" & "))
}

fn clause() -> impl Strategy<Value = String> {
    prop_oneof![
        4 => atom(TERMS).prop_map(|head| format!("{head}.")),
        6 => (atom(TERMS), body()).prop_map(|(head, body)| format!("{head} <- {body}.")),
        1 => body().prop_map(|body| format!("false <- {body}.")),
    ]
}

fn declaration() -> impl Strategy<Value = String> {
    (select(&["assumable", "assumable", "askable"][..]), atom(TERMS))
        .prop_map(|(kind, atom)| format!("{kind} {atom}."))
}

fn command() -> impl Strategy<Value = String> {
    (select(COMMANDS), body(), atom(&["a", "b", "1"]))
        .prop_map(|(command, query, atom)| command.replace('A', &atom).replace('Q', &query))
}

const LIMITS: &str = ":set time 0.03\n:set depth 20\n:set steps 10\n:set nodes 20\n:set answers 3\n";

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn no_command_crashes(clauses in vec(clause(), 0..6), declarations in vec(declaration(), 0..3), commands in vec(command(), 12)) {
        let kb = [clauses, declarations].concat().join("\n");
        let run = session("", &[], &format!("{LIMITS}{kb}\n{}\n", commands.join("\n")));
        prop_assert!(matches!(run.status, Some(0..=2)) && !run.stderr.contains("panicked"), "{}", run.stderr);
    }

    #[test]
    fn no_two_ways_of_asking_give_opposite_verdicts(clauses in vec(clause(), 1..6), query in body()) {
        let engines = ["auto", "bu", "sld"].map(|engine| format!(":engine {engine}\nask {query}\n")).concat();
        let run = session(&clauses.join("\n"), &["--json"], &format!("{LIMITS}{engines}:whynot {query}\n"));
        let results = [run.json("answers"), run.json("whynot")].concat();
        let is_given = |verdict: &str| results.iter().any(|result| result["verdict"] == verdict);
        prop_assert!(!(is_given("yes") && is_given("no")), "{}", run.stdout);
    }
}
