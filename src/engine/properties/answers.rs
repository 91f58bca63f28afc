//! Every engine gives the reference's answers, while clauses are told and retracted between the queries.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::Toplevel;
use super::program::{Clause, Features, Goal, conjunction, fact, program, query, rule};
use super::reference::Model;
use crate::seeded;

#[derive(Clone, Debug)]
enum Change {
    Tell(Clause),
    Retract(Index),
    Nothing,
}

const PLAIN: Features = Features { arithmetic: false, ranging: false };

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
    let mut toplevel = Toplevel::new(forced);
    toplevel.run(":constants 0, 1, 2");
    clauses.iter().for_each(|clause| drop(toplevel.run(&clause.to_string())));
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

    #[test]
    fn a_variable_that_no_atom_binds_ranges_over_the_constants(
        clauses in program(Features { ranging: true, ..PLAIN }),
        changes in changes(PLAIN),
        queries in vec(query(PLAIN), 3),
        forced: bool,
    ) {
        check(clauses, &changes, &queries, &["auto", "bu"], forced);
    }

    #[test]
    fn no_selection_rule_or_search_order_is_wrong(clauses in program(PLAIN), queries in vec(query(PLAIN), 2)) {
        let engines = ["sld\n:set select rightmost", "sld\n:set search breadth", "sld\n:set search deepening\n:set select leftmost"];
        check(clauses, &[Change::Nothing], &queries, &engines, false);
    }

    /// Where `is` makes numbers, the constants are not all that a variable could range over, so the two stay apart.
    #[test]
    fn the_trace_of_c_ends_in_the_model(
        clauses in any::<bool>().prop_flat_map(|ranging| program(Features { arithmetic: !ranging, ranging })),
        by_rounds: bool,
    ) {
        let mut toplevel = Toplevel::new(false);
        toplevel.run(":constants 0, 1, 2\n:set steps off");
        clauses.iter().for_each(|clause| drop(toplevel.run(&clause.to_string())));
        let trace = toplevel.outcome(if by_rounds { ":trace rounds" } else { ":trace bu" }, "consequences");
        let added = trace["steps"].as_array().unwrap().iter().flat_map(|step| step["added"].as_array().unwrap());
        let mut atoms: Vec<String> = added.map(|derived| derived["atom"].as_str().unwrap().replace(' ', "")).collect();
        atoms.sort();
        prop_assert_eq!(atoms, Vec::from_iter(Model::of(clauses.iter()).atoms()));
    }
}
