//! `:apply`, `:ground` and `:unify`.

use insta::assert_snapshot;
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::{seeded, session};
use crate::{json, transcript_on};

#[test]
fn applying() {
    let commands = [
        ":apply {X/craig, Y/384} happy(X) <- teaches(X,Y) & fun(Y)",
        ":apply {X/Y, Y/a} p(X, Y) :- q(X), r(Z)",
        ":apply {} p(X)",
        ":apply {a/X} p(X)",
        ":apply {X/a, X/b} p(X)",
        ":apply {X/a}",
    ];
    assert_snapshot!(transcript_on("", &commands));
}

#[test]
fn unifying() {
    let commands = [
        ":unify t(k,X,f(g(Y))), t(Z,f(Z),f(U))",
        ":unify p(X, X), p(Y, f(Y))",
        ":unify p(X, X), p(a, b)",
        ":unify p(a), p(a, b)",
        ":unify [_|_] = [a, b]",
        ":unify a, b, c",
    ];
    assert_snapshot!(transcript_on("", &commands));
}

#[test]
fn grounding() {
    let text = transcript_on(
        "s(X) <- t(X) & ~u(X, _). t(m). u(g, g).",
        &[":ground", ":ground 2", ":ground 9", ":ground x"],
    );
    assert_snapshot!(text + &transcript_on("n(0). n(s(X)) <- n(X).", &[":ground 2"]));
}

#[test]
fn instances_are_counted_before_they_flood() {
    let kb = ":constants a, b, c, d, e, f, g, h, i, j\np(A, B, C, D, E, F) <- q(A, B, C, D, E, F, G, H, I, J, K, L).";
    let run = session(kb, &[], ":ground");
    assert!(run.stdout.starts_with("1000000000000 ground instances"), "{}", run.stdout);
    assert!(run.stdout.lines().count() < 100);
    assert_eq!(json(kb, ":set answers 3\n:ground", "ground")["instances"].as_array().unwrap().len(), 3);
}

#[test]
fn an_exponential_unifier_prints_briefly() {
    let variables: Vec<String> = (1..=60).map(|n| format!("X{n}")).collect();
    let values: Vec<String> = (0..60).map(|n| format!("f(X{n}, X{n})")).collect();
    let run = session("", &[], &format!(":unify p({}), p({})", variables.join(","), values.join(",")));
    assert!(run.stdout.contains("most general unifier") && run.stdout.len() < 100_000);
}

fn term() -> impl Strategy<Value = String> {
    let leaf = select(&["a", "b", "X", "Y", "Z", "U"][..]).prop_map(String::from);
    leaf.prop_recursive(2, 6, 2, |inner| (inner.clone(), inner).prop_map(|(a, b)| format!("f({a}, {b})")))
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_unifier_makes_both_terms_the_same(left in term(), right in term()) {
        let run = session("", &["--json"], &format!(":unify {left}, {right}\nask {left} = {right}"));
        let found = &run.json("unify")[0];
        prop_assert_eq!(found["unifier"].is_string(), run.json("answers")[0]["verdict"] == "yes");
        if let Some(unifier) = found["unifier"].as_str() {
            for side in [left, right] {
                prop_assert_eq!(&json("", &format!(":apply {unifier} {side}"), "apply")["result"], &found["instance"]);
            }
        }
    }
}
