//! `:trace domains`, and the tree of a labelling.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use serde_json::Value;

use crate::common::{Folder, seeded};

const PROGRAM: &str = r":- use_module(library(clpfd)).
send(Vs) :- Vs = [S, E, N, D, M, O, R, Y], Vs ins 0..9, all_different(Vs), S #\= 0, M #\= 0,
    1000*S + 100*E + 10*N + D + 1000*M + 100*O + 10*R + E #= 10000*M + 1000*O + 100*N + 10*E + Y.
digits(0, []).
digits(N, [X|Xs]) :- N #> 0, M #= N - 1, X in 1..2, digits(M, Xs).
hidden :- length(Row, 2), Row ins 0..1, sum(Row, #=, 1), label(Row).
";

fn typed(flags: &[&str], input: &str) -> crate::common::Run {
    let folder = Folder::new();
    folder.write("p.pl", PROGRAM);
    folder.ponens(&[&["p.pl"], flags].concat(), input)
}

fn transcript(commands: &[&str]) -> String {
    let shown = |command| {
        format!(
            "> {command}\n{}",
            typed(&[], &format!("{command}\n")).all().replace("loaded 4 clauses from p.pl\n", "")
        )
    };
    commands.iter().map(shown).collect::<Vec<_>>().join("\n")
}

#[test]
fn variables_have_the_names_that_the_user_knows() {
    insta::assert_snapshot!(transcript(&[
        ":tree send(Vs), label(Vs)",
        ":trace domains digits(2, Ds)",
        ":tree hidden",
        ":trace domains L = [red-_, blue-_], pairs_values(L, Vs), Vs ins 1..2, sum(Vs, #=, 4)",
    ]));
}

#[test]
fn whatever_moves_the_domains_is_a_step() {
    insta::assert_snapshot!(transcript(&[
        ":trace domains [X, Y] ins 1..3, X #< Y, member(X, [3, 1]), Y = 2",
        ":trace domains X in 1..5, Y in 4..9, X #= Y, X * X #= Z, Z #> 20",
        ":trace domains [X, Y] ins 1..2, X #\\= Y, once(labeling([max(X - Y)], [X, Y]))",
        ":tree X in 1..4, (X #< 3 ; X #> 3), indomain(X), X > 1",
        ":tree X in 1..3, findall(X, labeling([enum], [X]), Xs)",
        ":tree domains X #> Y, Y #> X",
        ":tree sld X in 1..1, label([X])",
    ]));
}

#[test]
fn a_large_problem_is_cut_and_a_slip_is_named() {
    insta::assert_snapshot!(transcript(&[
        ":set steps 2\n:trace domains length(L, 20), L ins 1..20, all_different(L), label(L), !, fail",
        ":set nodes 3\n:tree length(L, 20), L ins 1..20, all_different(L), label(L)",
        ":trace domains member(X, [1])",
        ":tree X #> 1, label([X])",
        ":trace domains X in 1..3, X = a",
    ]));
}

/// The last two variables get the same value in one propagation.
#[test]
fn the_only_success_of_send_more_money_is_its_solution() {
    let tree = typed(&["--json"], ":tree send(Vs), label(Vs)\n").json("labelling");
    let successes = tree[0]["nodes"].as_array().unwrap().iter().filter(|node| node["status"] == "success");
    // In alphabetical order: D, E, M, N, O, R, S, Y.
    assert_eq!(successes.map(solution).collect::<Vec<_>>(), [[7, 5, 1, 6, 0, 8, 9, 2]]);
}

#[test]
fn both_are_exported_in_every_format() {
    for (command, text) in [(":tree", "Y = 3"), (":trace domains", "leaving")] {
        let folder = Folder::new();
        folder.write("p.pl", PROGRAM);
        let names = ["svg", "html", "tex", "dot", "md"].map(|extension| format!("f.{extension}"));
        let exports: String = names.iter().map(|name| format!(":export {name}\n")).collect();
        let run =
            folder.ponens(&["p.pl"], &format!("{command} [X, Y] ins 1..3, X #< Y, label([X, Y])\n{exports}"));
        assert_eq!(run.status, Some(0), "{}", run.all());
        for name in names {
            assert!(
                folder.read(&name).replace("\\ ", " ").replace('~', " ").contains(text),
                "{name}: {}",
                folder.read(&name)
            );
        }
    }
}

const NAMES: [&str; 3] = ["A", "B", "C"];

/// Whether a constraint holds, for three values and a constant.
type Meaning = fn([i64; 4]) -> bool;

const CONSTRAINTS: [(&str, Meaning); 7] = [
    ("x #< y + k", |[x, y, _, k]| x < y + k),
    ("x #\\= y + k", |[x, y, _, k]| x != y + k),
    ("x #= y", |[x, y, ..]| x == y),
    ("x + y #= z + k", |[x, y, z, k]| x + y == z + k),
    ("x * y #>= z + k", |[x, y, z, k]| x * y >= z + k),
    ("(x #= k #\\/ y #> z)", |[x, y, z, k]| x == k || y > z),
    ("(x + y) mod 2 #\\= k", |[x, y, _, k]| (x + y) % 2 != k),
];

fn values(domain: &Value) -> BTreeSet<i64> {
    let parts = domain.as_str().unwrap().trim_matches(['{', '}']).split(", ").filter(|part| !part.is_empty());
    let range = |part: &str| {
        let (low, high) = part.split_once("..").unwrap_or((part, part));
        low.parse().unwrap()..=high.parse().unwrap()
    };
    parts.flat_map(range).collect()
}

fn domains(holder: &Value) -> BTreeMap<String, BTreeSet<i64>> {
    let listed = holder["domains"].as_array().unwrap().iter();
    listed.map(|own| (own["variable"].as_str().unwrap().to_owned(), values(&own["domain"]))).collect()
}

fn solution(holder: &Value) -> Vec<i64> {
    domains(holder).into_values().flatten().collect()
}

proptest! {
    #![proptest_config(seeded(40))]

    /// The successes are the solutions that brute force finds, each inside every node above it. In the trace, what
    /// is left is what was there without what is lost.
    #[test]
    fn the_tree_and_the_trace_agree_with_brute_force(
        posted in prop::collection::vec((0..CONSTRAINTS.len(), [0..3_usize, 0..3_usize, 0..3_usize], 0..3_i64), 1..4),
        option in prop::sample::select(&["step", "enum", "bisect", "ff", "down"][..]),
    ) {
        let spelled = posted.iter().map(|&(kind, [x, y, z], k)| {
            CONSTRAINTS[kind].0.replace('x', NAMES[x]).replace('y', NAMES[y]).replace('z', NAMES[z]).replace('k', &k.to_string())
        });
        let query = format!("[A, B, C] ins 0..4, {}, labeling([{option}], [A, B, C])", spelled.collect::<Vec<_>>().join(", "));
        let holds = |all: &Vec<i64>| posted.iter().all(|&(kind, [x, y, z], k)| CONSTRAINTS[kind].1([all[x], all[y], all[z], k]));
        let expected: BTreeSet<Vec<i64>> = (0..125).map(|n| vec![n / 25, n / 5 % 5, n % 5]).filter(holds).collect();
        let run = typed(&["--json"], &format!(":set nodes off\n:set steps off\n:tree domains {query}\n:trace domains {query}\n"));

        let (tree, mut found) = (run.json("labelling"), BTreeSet::new());
        let nodes = tree[0]["nodes"].as_array().unwrap();
        for leaf in nodes.iter().filter(|node| node["status"] == "success") {
            for node in std::iter::successors(Some(leaf), |node| node["parent"].as_u64().map(|at| &nodes[at as usize])) {
                prop_assert!(domains(node).values().zip(solution(leaf)).all(|(domain, value)| domain.contains(&value)), "{query}");
            }
            prop_assert!(found.insert(solution(leaf)), "{query}");
        }
        prop_assert_eq!(&found, &expected, "{}", query);

        let (trace, mut now, mut answers) = (run.json("domains"), BTreeMap::new(), BTreeSet::new());
        for step in trace[0]["steps"].as_array().unwrap() {
            for change in step["changes"].as_array().into_iter().flatten() {
                let (name, left) = (change["variable"].as_str().unwrap().to_owned(), values(&change["left"]));
                let before = now.insert(name, left.clone());
                // A variable that has become one with another changes under the other's name.
                if let Some(before) = before.filter(|_| !query.contains("#=")) {
                    prop_assert_eq!(&before - &values(&change["removed"]), left, "{}", query);
                }
            }
            match step["event"].as_str().unwrap() {
                "back" => now = domains(step),
                "answer" => prop_assert!(answers.insert(solution(step)), "{query}"),
                _ => {}
            }
        }
        prop_assert_eq!(answers, expected, "{}", query);
    }
}
