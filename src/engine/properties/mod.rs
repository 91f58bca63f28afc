//! The engines against a naive reference, on random programs.
//!
//! These are unit tests so that they can force the dense and the parallel paths on.

mod answers;
mod ground;
pub mod program;
mod recursion;
pub mod reference;

use std::collections::BTreeSet;

use serde_json::Value;

use crate::engine::bottom_up::tuning::FORCED;
use crate::engine::portfolio::LONGEST_SLICE;
use crate::outcome::{Host, Outcome};
use crate::session::Session;
use crate::syntax::Source;

/// A session that is typed at, and answers in JSON.
#[derive(Default)]
pub struct Toplevel(Session);

struct Listener(Vec<Value>);

impl Host for Listener {
    fn show(&mut self, outcome: &Outcome) {
        self.0.push(serde_json::to_value(outcome).unwrap());
    }

    fn is_json(&self) -> bool {
        true
    }
}

pub type Rows = BTreeSet<Vec<u8>>;

impl Toplevel {
    pub fn new(forced: bool) -> Toplevel {
        FORCED.set(forced);
        LONGEST_SLICE.set(u64::MAX);
        Toplevel::default()
    }

    /// Runs a line that must not fail.
    pub fn run(&mut self, line: &str) -> Vec<Value> {
        let mut listener = Listener(Vec::new());
        self.0.enter(&mut listener, Source::new("test", line));
        assert!(listener.0.iter().all(|outcome| outcome["kind"] != "error"), "{line}: {:?}", listener.0);
        listener.0
    }

    pub fn outcome(&mut self, line: &str, kind: &str) -> Value {
        let outcomes = self.run(line);
        outcomes
            .iter()
            .find(|outcome| outcome["kind"] == kind)
            .unwrap_or_else(|| panic!("{line}: {outcomes:?}"))
            .clone()
    }

    /// The answers, whose values are small numbers, and whether they are said to be complete.
    fn ask(&mut self, query: &str) -> (Rows, bool) {
        let outcome = self.outcome(&format!("ask {query}"), "answers");
        let listed = outcome["answers"].as_array().unwrap();
        let rows: Rows = listed.iter().map(row).collect();
        assert_eq!(rows.len(), listed.len(), "an answer is given twice: {outcome}");
        let complete = outcome["complete"].as_bool().unwrap();
        let verdict =
            [(!rows.is_empty(), "yes"), (complete, "no"), (true, "unknown")].into_iter().find(|case| case.0);
        assert_eq!(outcome["verdict"], verdict.unwrap().1, "{outcome}");
        (rows, complete)
    }
}

/// The values of an answer, in the order of the variables' names.
pub fn row(answer: &Value) -> Vec<u8> {
    let mut bindings: Vec<_> = answer.as_object().unwrap().iter().collect();
    bindings.sort_by_key(|binding| binding.0);
    bindings.iter().map(|binding| binding.1.as_str().unwrap().parse().unwrap()).collect()
}
