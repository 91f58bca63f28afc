//! `:models`, `:model`, `:minimal`, `:entails` and `:procedures` on examples.

use insta::assert_snapshot;
use serde_json::json;

use crate::common::{Folder, session};
use crate::{json, transcript_on};

const SMALL: &str = "p <- q.\nq.\nr <- s.\n";
const SIX: &str = "a <- e & g. b <- f & g. c <- e. f <- c. e. d.";

#[test]
fn a_small_knowledge_base() {
    let commands =
        [":models", ":model {p, q, r}", ":model {p, q, s, z}", ":minimal", ":entails p & q", ":entails r"];
    assert_snapshot!(transcript_on(SMALL, &commands));
}

#[test]
fn ground_atoms() {
    let commands = [":models", ":model {t(g), t(m)}", ":entails s(X)", ":entails s(X) & u(X)"];
    assert_snapshot!(transcript_on("s(X) <- t(X). t(m). u(g).", &commands));
}

#[test]
fn procedures() {
    assert_snapshot!(transcript_on(SIX, &[":procedures {e, g}"]));
}

#[test]
fn what_has_no_finite_classical_reading() {
    let text = [
        transcript_on("n(0). n(s(X)) <- n(X).", &[":models", ":entails n(0)"]),
        transcript_on("n(0). m(Y) <- n(X) & Y is X + 1.", &[":minimal"]),
        transcript_on("p <- ~q. q <- q.", &[":model {p}", ":procedures"]),
        transcript_on(SMALL, &[":entails ~r", ":model {p(X)}", ":model p", ":model"]),
    ];
    assert_snapshot!(text.concat());
}

#[test]
fn wide_tables_keep_to_the_width() {
    let wide =
        "sprinkler_is_on <- it_is_summer & timer_is_set. grass_is_wet <- sprinkler_is_on. it_is_summer.";
    let many: String = (0..32).map(|n| format!("p{} <- p{} & p{}.\n", n % 3, n / 3 % 3, n / 9 % 3)).collect();
    let long: String = (0..5)
        .map(|n| format!("a_very_long_name_for_an_atom_{n} <- a_very_long_name_for_an_atom_0.\n"))
        .collect();
    for kb in [wide, &many, &long] {
        let run = session(kb, &[], ":models\n:minimal\n:entails p0\n:procedures");
        assert!(run.stdout.contains("interpretations are models"), "{run:?}");
        assert!(run.stdout.lines().all(|line| line.chars().count() <= 80), "{}", run.stdout);
    }
}

#[test]
fn counts_beyond_enumeration() {
    let chain: String = (1..100).map(|n| format!("p{n} <- p{}.\n", n + 1)).collect();
    let found = json(&chain, ":models", "models");
    assert_eq!([&found["interpretations"], &found["models"]], ["1267650600228229401496703205376", "101"]);
    // Each pair has three models of its own.
    let pairs: String = (0..60).map(|n| format!("p{n} <- q{n}.\n")).collect();
    assert_eq!(json(&pairs, ":models", "models")["models"], 3_u128.pow(60).to_string());
    // The transitive relations on four things.
    let transitive = ":constants a, b, c, d\nr(X, Z) <- r(X, Y) & r(Y, Z).";
    assert_eq!(json(transitive, ":models", "models")["models"], "3994");
}

#[test]
fn a_count_out_of_reach_says_so() {
    let kb = ":constants a, b, c, d, e, f, g, h, i, j, k, l\nr(X, Z) <- r(X, Y) & r(Y, Z).";
    let found = json(kb, ":set time 0.2\n:models", "models");
    assert_eq!(found["models"], json!(null));
    assert!(found["notes"][0].as_str().unwrap().contains("time limit"), "{found}");
    let kb = ":constants a, b, c, d, e, f, g, h, i, j\np(a, a, a, a, a, a, a, a, a, a, a, a).";
    let found = json(kb, ":models", "models");
    assert_eq!([&found["atom_count"], &found["models"]], [&json!("1000000000000"), &json!(null)]);
    assert_eq!(json(kb, ":entails p(X, a, a, a, a, a, a, a, a, a, a, X)", "entails")["verdict"], "yes");
}

#[test]
fn the_query_brings_its_own_atoms_and_constants() {
    assert_eq!(json("h <- a. a.", ":entails z", "entails")["countermodel"], json!(["a", "h"]));
    assert_eq!(json("p(X). q(a).", ":entails p(new)", "entails")["verdict"], "yes");
    assert_eq!(json("p(X). q(a).", ":entails q(new)", "entails")["verdict"], "no");
    let found = json("p(X). q(a).", ":procedures {p(a), p(new), q(a)}", "procedures");
    for name in ["yours", "BU", "TD"] {
        assert_eq!(
            [&found["procedures"][name]["sound"], &found["procedures"][name]["complete"]],
            [true, true]
        );
    }
}

#[test]
fn built_ins_mean_the_same_in_every_model() {
    let kb = "n(1). n(2). n(3). less(X, Y) <- n(X) & n(Y) & X < Y & Y \\= 3.";
    assert_eq!(json(kb, ":minimal", "minimal")["atoms"], json!(["less(1, 2)", "n(1)", "n(2)", "n(3)"]));
    assert_eq!(json(kb, ":models", "models")["models"], "256");
}

#[test]
fn top_down_is_judged_on_left_recursion_too() {
    let kb = "path(X, Z) <- path(X, Y) & edge(Y, Z). path(X, Y) <- edge(X, Y). edge(a, b). edge(b, c). edge(c, a).";
    let found = json(kb, ":procedures", "procedures");
    assert_eq!(found["procedures"]["TD"]["derives"].as_array().unwrap().len(), 12);
    assert_eq!(found["procedures"]["TD"]["complete"], true);
}

#[test]
fn many_disjunctions_do_not_multiply_the_work() {
    let kb = format!("a <- {} z. p. q.", "(p ; q) & ".repeat(60));
    assert_eq!(json(&kb, ":minimal", "minimal")["atoms"], json!(["p", "q"]));
}

#[test]
fn an_empty_knowledge_base_has_one_model() {
    assert_eq!(json("", ":models", "models")["models"], "1");
    assert_eq!(json("", ":procedures", "procedures")["procedures"]["I"]["complete"], true);
}

#[test]
fn tables_export() {
    let folder = Folder::new();
    folder.write("kb.pon", SMALL);
    let tables = [
        (":models", "minimal model"),
        (":model {q}", "violates"),
        (":minimal", "minimal model"),
        (":entails r", "counter-model"),
        (":procedures", "bottom-up"),
        (":ground", "substitution"),
        (":unify f(X), f(a)", "unifier"),
    ];
    for (command, expected) in tables {
        for file in ["t.md", "t.svg", "t.tex", "t.html"] {
            let run = folder.ponens(&["kb.pon", "-e", command, "-e", &format!(":export {file}")], "");
            assert_eq!(run.status, Some(0), "{run:?}");
            assert!(folder.read(file).contains(expected), "{command}: {}", folder.read(file));
        }
    }
}

#[test]
fn a_test_on_an_open_variable_is_not_judged_by_the_constants_alone() {
    let kb = "likes(X,tea). other <- likes(X,tea) & X \\= tea. never <- likes(X,tea) & X \\= tea & missing.";
    assert_eq!(json(kb, ":entails other\n", "entails")["verdict"], "unknown");
    assert_eq!(json(kb, ":entails never\n", "entails")["verdict"], "no");
    let bottom_up = &json(kb, ":procedures\n", "procedures")["procedures"]["BU"];
    assert_eq!((&bottom_up["sound"], &bottom_up["complete"]), (&true.into(), &true.into()));
}
