//! Explanations, conflicts, diagnoses and missing facts, against a trial of every subset.

use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::{seeded, session};
use crate::reference::{BASE, Program, minimal, programs, subsets};
use crate::{Atoms, atoms, result, sets};

fn any_program() -> impl Strategy<Value = Program> {
    prop_oneof![programs(0.0), programs(0.35)]
}

/// Tells each set that `:whynot` names, whole and then without each of its members.
fn assert_sets_are_enough_and_minimal(kb: &str, query: &str, missing: &[Atoms]) {
    let (mut input, mut verdicts) = (String::new(), Vec::new());
    for set in missing {
        for left_out in set.iter().map(Some).chain([None]) {
            let facts: Vec<&String> = set.iter().filter(|&atom| Some(atom) != left_out).collect();
            input.extend(facts.iter().map(|fact| format!("tell {fact}.\n")));
            input += &format!("ask {query}\n");
            input.extend(facts.iter().map(|fact| format!(":retract {fact}\n")));
            verdicts.push(if left_out.is_some() { "no" } else { "yes" });
        }
    }
    let answers = session(kb, &["--json"], &input).json("answers");
    assert_eq!(
        answers.iter().map(|answer| answer["verdict"].as_str().unwrap()).collect::<Vec<_>>(),
        verdicts,
        "{missing:?}"
    );
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn explanations_conflicts_and_diagnoses_are_the_minimal_sets(program in any_program()) {
        let kb = format!("assumable h, i, j, u(X), v(a), v(b).\n{}", program.text());
        let run = session(&kb, &["--json"], "ask goal(X)\n:conflicts\n:diagnoses\n");
        let worlds: Vec<(Atoms, Atoms)> = subsets(&BASE).into_iter().map(|set| (program.model(&set), set)).collect();

        let answers = &run.json("answers")[0];
        prop_assert_eq!(&answers["complete"], true);
        for constant in ["a", "b"] {
            let rows = answers["answers"].as_array().unwrap().iter().zip(0..).filter(|(row, _)| row["X"] == constant);
            let assumed = |at: usize| answers.get("assuming").map_or(Atoms::new(), |sets| atoms(&sets[at]));
            let mut found: Vec<Atoms> = rows.map(|(_, at)| assumed(at)).collect();
            found.sort();
            let explains = |(model, set): &&(Atoms, Atoms)| {
                model.contains(&format!("goal({constant})")) && (set.is_empty() || !model.contains("false"))
            };
            prop_assert_eq!(found, minimal(worlds.iter().filter(explains).map(|world| world.1.clone())));
        }

        let conflicts = minimal(worlds.iter().filter(|world| world.0.contains("false")).map(|world| world.1.clone()));
        let hits = |set: &Atoms| conflicts.iter().all(|conflict| !conflict.is_disjoint(set));
        let diagnoses = minimal(subsets(&BASE).into_iter().filter(hits));
        for (kind, wanted) in [("conflicts", conflicts), ("diagnoses", diagnoses)] {
            let found = &run.json(kind)[0];
            prop_assert_eq!((sets(&found["sets"]), &found["complete"]), (wanted, &true.into()), "{}", kind);
        }
    }

    #[test]
    fn missing_facts_are_the_minimal_sets(program in any_program()) {
        let found = result(&program.text(), ":whynot goal(a)\n", "whynot");
        let enough = subsets(&program.unmatched()).into_iter().filter(|set| program.model(set).contains("goal(a)"));
        let wanted = minimal(enough);
        if wanted == [Atoms::new()] {
            prop_assert_eq!(&found["verdict"], "yes");
        } else {
            prop_assert_eq!(&sets(&found["missing"]), &wanted);
            assert_sets_are_enough_and_minimal(&program.text(), "goal(a)", &wanted);
        }
    }

    #[test]
    fn missing_facts_in_a_graph_are_enough_and_minimal(
        edges in vec((0..5, 0..5), 0..5),
        recursion in prop::sample::select(&["edge(X,Y) & path(Y,Z)", "path(X,Y) & edge(Y,Z)", "path(X,Y) & Y \\= 2 & path(Y,Z)"][..]),
        query in prop::sample::select(&["path(0,4)", "path(0,X) & big(X)", "path(X,X)", "path(0,3) & ~path(3,0)"][..]),
    ) {
        let mut kb = format!("path(X,Y) <- edge(X,Y). path(X,Z) <- {recursion}. big(4) <- open.\n");
        kb.extend(edges.iter().map(|(from, to)| format!("edge({from},{to}).\n")));
        let found = result(&kb, &format!(":whynot {query}\n"), "whynot");
        let missing = sets(&found["missing"]);
        prop_assert!(!missing.is_empty() || found["verdict"] == "yes" || query.contains('~'));
        assert_sets_are_enough_and_minimal(&kb, query, &missing);
    }
}
