//! Checking a derivation that somebody wrote down.
//!
//! Each step is checked against the definition of the proof procedure, not against what an engine would have done, so
//! any selection and any choice is accepted. An engine is consulted only to decide a negation.

mod answer_clauses;
pub mod assignment;
mod bottom_up;
mod checker;
mod citations;
mod conclusions;
pub mod fresh;
mod lines;
pub mod marking;
mod mistakes;
pub mod notation;
mod prose;
mod remarks;
mod resolvents;
mod sets;
mod steps;
mod top_down;
pub mod typed_step;
mod variants;
mod words;

use crate::outcome::{Alternative, Grade, GradeStatus};

/// How many legal steps are listed.
const MOST_LEGAL: usize = 6;

/// What is wrong, and what could be written instead.
fn wrong_step(reason: impl Into<String>, legal: Vec<Alternative>) -> LineResult {
    LineResult::Refused(Box::new(Grade { legal, ..Grade::of(GradeStatus::Wrong, reason) }))
}

/// Why a line is left for a person to judge.
fn unchecked_step(reason: impl Into<String>) -> LineResult {
    LineResult::Refused(Box::new(Grade::of(GradeStatus::Unchecked, reason)))
}

/// What became of one line.
enum LineResult {
    Valid,
    /// It is not a step of this derivation.
    Passed,
    /// It is wrong, or cannot be judged. Either ends the check.
    Refused(Box<Grade>),
}

fn no_steps() -> Grade {
    Grade::of(GradeStatus::Empty, "it has no answer clause (yes ← a ∧ b) and no set ({a, b})")
}
