//! The judgement of a written derivation.

use serde::Serialize;

use super::{Cited, Code};

#[derive(Clone, Debug, Default, Serialize)]
pub struct Grade {
    pub file: String,
    pub status: GradeStatus,
    /// Whether every step is right.
    pub valid: bool,
    /// The first wrong step, counted from 0 in the order written; its line; and what that says.
    pub step: Option<usize>,
    pub line: Option<usize>,
    pub written: Option<String>,
    /// The answer clause that it should have followed from.
    pub after: Option<Code>,
    pub finished: bool,
    pub reason: String,
    /// How many steps are right.
    pub steps: usize,
    /// What could stand in place of the wrong step, or come next in unfinished work.
    pub legal: Vec<Alternative>,
    pub notes: Vec<String>,
    /// Where this is one of many and gets one row: the columns for the name of the file.
    #[serde(skip)]
    pub name_width: Option<usize>,
}

/// From the best to the worst.
#[derive(Clone, Copy, Debug, Default, derive_more::Display, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[display(rename_all = "lowercase")]
#[serde(rename_all = "lowercase")]
pub enum GradeStatus {
    #[display("correct")]
    Finished,
    Unfinished,
    Wrong,
    /// The file has no step in it.
    #[default]
    Empty,
    /// A limit was reached, a negation could not be decided, or a line cannot be read with confidence.
    Unchecked,
    Unreadable,
}

#[derive(Clone, Debug, Serialize)]
pub struct Alternative {
    pub step: Code,
    pub clause: Option<Cited>,
}

impl Grade {
    /// A grade that points at no step, and names no file yet.
    pub fn of(status: GradeStatus, reason: impl Into<String>) -> Grade {
        let (valid, finished) = (status <= GradeStatus::Unfinished, status == GradeStatus::Finished);
        Grade { status, valid, finished, reason: reason.into(), ..Grade::default() }
    }
}
