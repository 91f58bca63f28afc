//! The results of the commands about models, interpretations and substitutions.

use serde::Serialize;

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum SemanticsOutcome {}

impl SemanticsOutcome {
    pub fn table(&self) -> Option<super::Table> {
        match *self {}
    }
}
