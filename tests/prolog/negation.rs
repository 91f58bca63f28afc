//! Negation through tables, beside the well-founded model; and variables that several negations use.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::Value;

use crate::common::{Folder, seeded};

const PLACES: usize = 5;

fn results(program: &str, commands: &[String]) -> Vec<Value> {
    let folder = Folder::new();
    folder.write("p.pl", program);
    let run = folder.ponens(&["--json", "p.pl"], &(commands.join("\n") + "\n"));
    let results = run.json("answers");
    let asked = commands.iter().filter(|command| command.starts_with("ask")).count();
    assert_eq!(results.len(), asked, "{program}\n{}", run.all());
    results
}

/// The verdict on each place of a game that is won by moving to a place that is lost, by the alternating fixed point.
fn well_founded(moves: &[(usize, usize)]) -> Vec<&'static str> {
    let won_unless = |won: &BTreeSet<usize>| -> BTreeSet<usize> {
        moves.iter().filter(|(_, to)| !won.contains(to)).map(|&(from, _)| from).collect()
    };
    let sure = (0..PLACES).fold(BTreeSet::new(), |sure, _| won_unless(&won_unless(&sure)));
    let possible = won_unless(&sure);
    let verdict = |place| match (sure.contains(&place), possible.contains(&place)) {
        (true, _) => "yes",
        (false, true) => "unknown",
        (false, false) => "no",
    };
    (0..PLACES).map(verdict).collect()
}

/// The verdicts on each place, and then on each two in one query, which share their tables.
fn played(moves: &[(usize, usize)], negation: &str, engine: &str) -> Vec<(Value, &'static str)> {
    let facts: String = moves.iter().map(|(from, to)| format!("move({from}, {to}).\n")).collect();
    let program = format!(":- table win/1.\n{facts}win(X) :- move(X, Y), {negation}.\n");
    let model = well_founded(moves);
    let (mut commands, mut expected) = (vec![format!(":set engine {engine}")], model.clone());
    commands.extend((0..PLACES).map(|place| format!("ask win({place})")));
    for (a, b) in (0..PLACES).flat_map(|a| (0..PLACES).map(move |b| (a, b))) {
        commands.push(format!("ask win({a}), win({b})"));
        expected.push(
            ["no", "unknown", "yes"]
                .into_iter()
                .find(|verdict| [model[a], model[b]].contains(verdict))
                .unwrap(),
        );
    }
    results(&program, &commands).into_iter().map(|result| result["verdict"].clone()).zip(expected).collect()
}

/// A body of nested negations, in which `#` stands for a variable that is local.
fn negations() -> impl Strategy<Value = Vec<&'static str>> {
    let goals = [
        "\\+ e(X, #)",
        "\\+ e(#, X)",
        "\\+ e(#, #)",
        "\\+ (e(X, #), n(#))",
        "\\+ (e(#, X), \\+ n(#))",
        "\\+ (e(X, #), # > X)",
        "(n(X) ; \\+ (e(#, X), # < X))",
        "\\+ (n(X), \\+ (n(#), e(#, X)))",
    ];
    vec(select(goals.to_vec()), 2..4)
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_pure_game_has_its_well_founded_verdicts(
        moves in vec((0..PLACES, 0..PLACES), 1..8),
        negation in select(&["\\+ win(Y)", "tnot(win(Y))"][..]),
    ) {
        for engine in ["auto", "sld"] {
            for (verdict, expected) in played(&moves, negation, engine) {
                prop_assert_eq!(verdict, expected);
            }
        }
        let is_decided = !well_founded(&moves).contains(&"unknown");
        for (verdict, expected) in played(&moves, negation, "prolog") {
            prop_assert!(verdict == expected || verdict == "unknown" && !is_decided, "{verdict} for {expected}");
        }
    }

    #[test]
    fn a_procedural_game_has_them_or_is_unknown(
        moves in vec((0..PLACES, 0..PLACES), 1..8),
        negation in select(&[
            "nonvar(Y), \\+ win(Y)",
            "( win(Y) -> fail ; true )",
            "( win(Y) *-> fail ; true )",
            "G = ( fail ; win(Y) -> fail ; true ), call(G)",
            "findall(won, win(Y), [])",
            "forall(win(Y), fail)",
        ][..]),
    ) {
        let is_acyclic = moves.iter().all(|(from, to)| from < to);
        for (verdict, expected) in played(&moves, negation, "prolog") {
            prop_assert!(verdict == expected || verdict == "unknown" && !is_acyclic, "{verdict} for {expected}");
        }
    }

    #[test]
    fn one_name_in_several_negations_is_several_variables(edges in vec((0..4, 0..4), 1..6), goals in negations()) {
        let facts: String = edges.iter().map(|(from, to)| format!("e({from}, {to}).\n")).collect();
        let body = |name: &dyn Fn(usize) -> String| {
            goals.iter().enumerate().map(|(at, goal)| goal.replace('#', &name(at))).collect::<Vec<_>>().join(", ")
        };
        let (same, apart) = (body(&|_| "A".into()), body(&|at| format!("A{at}")));
        let program = format!("{facts}n(1). n(2).\nd(0). d(1). d(2). d(3).\nsame(X) :- {same}, d(X).\napart(X) :- {apart}, d(X).\n");
        for engine in ["auto", "bu", "sld"] {
            let found = results(&program, &[format!(":set engine {engine}"), "ask same(X)".into(), "ask apart(X)".into()]);
            prop_assert_eq!(&found[0]["complete"], true, "{}", program);
            prop_assert_eq!(&found[0]["answers"], &found[1]["answers"], "{}", program);
        }
    }
}
