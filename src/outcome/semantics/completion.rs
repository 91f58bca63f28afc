//! Clark's completion.

use serde::Serialize;

use super::{cells, plain_row};
use crate::outcome::{Code, Table};

#[derive(Debug, Serialize)]
pub struct Completion {
    /// One for each predicate: `p ↔ (q ∧ ¬r) ∨ s`.
    pub formulas: Vec<Code>,
    pub notes: Vec<String>,
}

impl Completion {
    pub(super) fn table(&self) -> Table {
        let rows = self.formulas.iter().map(|formula| plain_row([formula])).collect();
        Table { header: cells(["completion"]), rows, notes: self.notes.clone() }
    }
}
