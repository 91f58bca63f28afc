//! Every engine gives the reference's answers, while clauses are told and retracted between the queries.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use serde_json::Value;

use super::program::{CONSTANTS, Clause, Features, Goal, conjunction, fact, program, query, rule};
use super::reference::{Model, assignments};
use super::{LONGEST_SLICE, Rows, Toplevel, row};
use crate::seeded;

#[derive(Clone, Debug)]
enum Change {
    Tell(Clause),
    Retract(Index),
    Nothing,
}

const PLAIN: Features = Features { arithmetic: false, ranging: false };

/// Programs whose heads may have variables that nothing binds, with or without `is`.
fn open_program() -> impl Strategy<Value = Vec<Clause>> {
    any::<bool>().prop_flat_map(|arithmetic| program(Features { arithmetic, ranging: true }))
}

/// The model over the constants and two terms that no clause mentions.
fn wider_model(clauses: &[Clause]) -> Model {
    Model::over(CONSTANTS + 2, clauses.iter())
}

fn with_constants(clauses: &[Clause], forced: bool) -> Toplevel {
    let mut toplevel = Toplevel::new(forced);
    toplevel.run(":constants 0, 1, 2");
    clauses.iter().for_each(|clause| drop(toplevel.run(&clause.to_string())));
    toplevel
}

/// The rows of constants that an answer stands for. A value that is not a number is a variable.
fn instances(answer: &Value) -> impl Iterator<Item = Vec<u8>> {
    let mut bindings: Vec<_> = answer.as_object().unwrap().iter().collect();
    bindings.sort_by_key(|binding| binding.0);
    assignments().map(move |assignment| {
        let first = |value| bindings.iter().position(|binding| binding.1 == value).unwrap();
        bindings
            .iter()
            .map(|(_, value)| value.as_str().unwrap().parse().unwrap_or(assignment[first(*value)]))
            .collect()
    })
}

fn changes(features: Features) -> impl Strategy<Value = Vec<Change>> {
    let change = prop_oneof![
        4 => fact().prop_map(Change::Tell),
        1 => rule(features).prop_map(Change::Tell),
        2 => any::<Index>().prop_map(Change::Retract),
    ];
    vec(change, 0..4).prop_map(|changes| [vec![Change::Nothing], changes].concat())
}

/// Asks each query of each engine after each change. `sld` may be incomplete, but never wrong.
fn check(clauses: Vec<Clause>, changes: &[Change], queries: &[Vec<Goal>], engines: &[&str], forced: bool) {
    let mut toplevel = with_constants(&clauses, forced);
    let mut clauses: Vec<Option<Clause>> = clauses.into_iter().map(Some).collect();
    for change in changes {
        match change {
            Change::Tell(clause) => {
                toplevel.run(&clause.to_string());
                clauses.push(Some(clause.clone()));
            }
            Change::Retract(index) => {
                let at = index.index(clauses.len());
                clauses[at].take().map(|_| toplevel.run(&format!(":retract {}", at + 1)));
            }
            Change::Nothing => {}
        }
        let model = Model::of(clauses.iter().flatten());
        for engine in engines {
            let is_top_down = engine.starts_with("sld");
            toplevel.run(if is_top_down {
                ":set depth 3\n:set time 0.01"
            } else {
                ":set depth 1000000\n:set time 60"
            });
            toplevel.run(&format!(":engine {engine}"));
            for query in queries {
                let (text, expected) = (conjunction(query), model.answers(query));
                let (found, complete) = toplevel.ask(&text);
                assert!(found.is_subset(&expected), "{engine}: {text} gave {found:?}, not {expected:?}");
                assert!(complete || is_top_down, "{engine}: {text} is incomplete");
                assert!(!complete || found == expected, "{engine}: {text} gave {found:?}, not {expected:?}");
                if !is_top_down {
                    assert_eq!(toplevel.outcome(&format!(":count {text}"), "count")["count"], expected.len());
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_engines_agree_with_the_reference(clauses in program(PLAIN), changes in changes(PLAIN), queries in vec(query(PLAIN), 2), forced: bool) {
        check(clauses, &changes, &queries, &["auto", "bu", "sld"], forced);
    }

    #[test]
    fn so_they_do_with_arithmetic(
        clauses in program(Features { arithmetic: true, ..PLAIN }),
        changes in changes(PLAIN),
        queries in vec(query(Features { arithmetic: true, ..PLAIN }), 2),
        forced: bool,
    ) {
        check(clauses, &changes, &queries, &["auto", "bu", "sld"], forced);
    }

    /// Head starts and turns are so short that every rival joins, and any may win. Each search is resumed for more answers.
    #[test]
    fn so_they_do_whichever_rival_wins(
        clauses in program(Features { arithmetic: true, ..PLAIN }),
        queries in vec(query(PLAIN), 6),
        slice in prop_oneof![1..8u64, 8..400u64],
    ) {
        let (mut toplevel, model) = (with_constants(&clauses, false), Model::of(clauses.iter()));
        toplevel.run("wrapped(f(0)). :set time 60\n:set answers 2");
        LONGEST_SLICE.set(slice);
        // A function symbol makes the search a fair one.
        for (query, more) in queries.iter().flat_map(|query| [(query, ""), (query, " & wrapped(f(_))")]) {
            let (text, expected) = (conjunction(query) + more, model.answers(query));
            let mut batches = vec![toplevel.outcome(&format!("ask {text}"), "answers")];
            while batches.last().unwrap()["complete"] == false {
                batches.push(toplevel.outcome(":more", "answers"));
            }
            let mut found: Vec<_> = batches.iter().flat_map(|batch| batch["answers"].as_array().unwrap()).map(row).collect();
            found.sort();
            prop_assert!(found.iter().eq(&expected), "{text} gave {found:?}, not {expected:?}");
            prop_assert!(found.is_empty() || toplevel.outcome(":how", "proof")["proof"].is_object());
            prop_assert_eq!(&toplevel.outcome(&format!(":count {text}"), "count")["count"], expected.len());
        }
    }

    #[test]
    fn a_verdict_that_rests_on_ranging_is_true_over_all_terms(
        mut clauses in open_program(),
        later in fact(),
        queries in vec(query(PLAIN), 3),
        forced: bool,
    ) {
        let mut toplevel = with_constants(&clauses, forced);
        toplevel.run(":set depth 4\n:set time 0.2");
        for change in [None, Some(later)] {
            change.iter().for_each(|fact| drop(toplevel.run(&fact.to_string())));
            clauses.extend(change);
            let model = wider_model(&clauses);
            for (engine, query) in queries.iter().flat_map(|query| [("auto", query), ("bu", query)]) {
                let (text, all) = (conjunction(query), model.answers(query));
                let expected: Rows = all.iter().filter(|row| row.iter().all(|&value| value < CONSTANTS)).cloned().collect();
                let outcome = toplevel.outcome(&format!(":engine {engine}\nask {text}"), "answers");
                let found: Rows = outcome["answers"].as_array().unwrap().iter().flat_map(instances).collect();
                prop_assert!(found.is_subset(&expected), "{engine}: {outcome}");
                prop_assert!(outcome["complete"] == false || found == expected, "{engine}: {outcome}");
                prop_assert!(outcome["verdict"] != "no" || all.is_empty(), "{engine}: {outcome}");
            }
        }
    }

    /// With no arithmetic and no answer that needs another term, ranging loses nothing.
    #[test]
    fn ranging_is_complete_where_only_equality_is_tested(
        mut clauses in program(Features { ranging: true, ..PLAIN }),
        queries in vec(query(PLAIN), 3),
    ) {
        clauses.retain(|clause| !conjunction(&clause.body).contains(['<', '_']));
        let (mut toplevel, model) = (with_constants(&clauses, false), wider_model(&clauses));
        for query in queries.iter().filter(|query| !conjunction(query).contains(['<', '_'])) {
            let all = model.answers(query);
            let is_decided = all.is_empty() || all.iter().any(|row| row.iter().all(|&value| value < CONSTANTS));
            let outcome = toplevel.outcome(&format!("ask {}", conjunction(query)), "answers");
            prop_assert!(outcome["complete"] == true || !is_decided, "{outcome}");
        }
    }

    #[test]
    fn no_selection_rule_or_search_order_is_wrong(clauses in program(PLAIN), queries in vec(query(PLAIN), 2)) {
        let engines = ["sld\n:set select rightmost", "sld\n:set search breadth", "sld\n:set search deepening\n:set select leftmost"];
        check(clauses, &[Change::Nothing], &queries, &engines, false);
    }

    #[test]
    fn the_trace_of_c_is_called_a_fixed_point_only_if_it_is_the_model(
        clauses in any::<(bool, bool)>().prop_flat_map(|(arithmetic, ranging)| program(Features { arithmetic, ranging })),
        by_rounds: bool,
    ) {
        let mut toplevel = with_constants(&clauses, false);
        toplevel.run(":set steps off\n:set depth 4");
        let trace = toplevel.outcome(if by_rounds { ":trace rounds" } else { ":trace bu" }, "consequences");
        let added = trace["steps"].as_array().unwrap().iter().flat_map(|step| step["added"].as_array().unwrap());
        let atoms: BTreeSet<String> = added.map(|derived| derived["atom"].as_str().unwrap().replace(' ', "")).collect();
        let mut model = wider_model(&clauses).atoms();
        model.retain(|atom| !atom.contains(['3', '4']));
        prop_assert!(atoms.is_subset(&model), "{:?}", &atoms - &model);
        let is_fixed_point = trace["ending"].as_str().unwrap().starts_with("fixed point");
        prop_assert!(is_fixed_point || !clauses.iter().all(Clause::is_range_restricted));
        prop_assert!(!is_fixed_point || atoms == model, "{:?}", &model - &atoms);
    }
}
