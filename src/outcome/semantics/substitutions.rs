//! Ground instances, substitutions and unifiers.

use serde::Serialize;

use super::{brief_count, brief_set, cells, plain_row};
use crate::kb::ClauseNumber;
use crate::outcome::{Code, Table};

#[derive(Debug, Serialize)]
pub struct GroundInstances {
    /// What the variables range over.
    pub constants: Vec<Code>,
    /// How many instances there are over the constants.
    pub count: String,
    /// Whether function symbols make infinitely many more.
    pub infinite: bool,
    /// The first of them.
    pub instances: Vec<GroundInstance>,
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct GroundInstance {
    pub clause: ClauseNumber,
    pub substitution: Option<Code>,
    pub instance: Code,
}

impl GroundInstances {
    pub fn summary(&self) -> String {
        let count = format!(
            "{} ground instance{}",
            brief_count(&self.count),
            if self.count == "1" { "" } else { "s" }
        );
        let constants = brief_set(&self.constants, 100);
        match (self.infinite, self.constants.is_empty()) {
            (true, _) => format!("{count} over the constants {constants}, of infinitely many"),
            (false, true) => count,
            (false, false) => format!("{count} over the constants {constants}"),
        }
    }

    pub(super) fn table(&self) -> Table {
        let row = |ground: &GroundInstance| {
            plain_row([
                Code(format!("({})", ground.clause)),
                ground.instance.clone(),
                ground.substitution.clone().unwrap_or_default(),
            ])
        };
        Table {
            header: cells(["clause", "instance", "substitution"]),
            rows: self.instances.iter().map(row).collect(),
            notes: [&[self.summary()], &self.notes[..]].concat(),
        }
    }
}

#[derive(Debug, Serialize)]
pub struct Application {
    pub expression: Code,
    pub substitution: Code,
    pub result: Code,
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct Unification {
    pub steps: Vec<Equation>,
    /// The most general one, if there is any.
    pub unifier: Option<Code>,
    /// What it makes of both terms.
    pub instance: Option<Code>,
    /// Why there is none.
    pub failure: Option<String>,
    pub notes: Vec<String>,
}

/// Two terms to be made identical, with the bindings so far applied, and what was done about them.
#[derive(Debug, Serialize)]
pub struct Equation {
    pub equation: Code,
    pub action: String,
}

impl Unification {
    pub(super) fn table(&self) -> Table {
        let unifier = self.unifier.iter().map(|unifier| format!("most general unifier: {unifier}"));
        let failure = self.failure.iter().map(|failure| format!("no unifier: {failure}"));
        Table {
            header: cells(["equation", "step"]),
            rows: self.steps.iter().map(|step| plain_row([&step.equation.0, &step.action])).collect(),
            notes: unifier.chain(failure).chain(self.notes.clone()).collect(),
        }
    }
}
