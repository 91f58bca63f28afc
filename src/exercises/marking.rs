//! The marker's report on written work, as an outcome.

use super::{Finding, LegalStep, Objection, grade};
use crate::engine::Context;
use crate::logic::Query;
use crate::outcome::{Alternative, Cited, Code, Grade, GradeStatus};

/// Checks the derivations in `text`, which came from `file`. A `query` is the one that they must be about.
pub fn mark(cx: Context, file: &str, text: &str, query: Option<&Query>) -> Grade {
    let report =
        grade(Context { terms: cx.terms, kb: cx.kb, cache: cx.cache, budget: cx.budget }, text, query);
    let alternative = |step: LegalStep| Alternative {
        step: Code(step.text),
        clause: step.clause.map(|id| Cited::new(cx.kb, cx.terms, id)),
    };
    let objecting = |status, Objection { reason, after, legal }| Grade {
        after: after.map(Code),
        legal: legal.into_iter().map(alternative).collect(),
        ..Grade::new(file, status, reason)
    };
    let grade = match report.finding {
        Finding::Finished(reason) => Grade::new(file, GradeStatus::Finished, reason),
        Finding::Unfinished(objection) => objecting(GradeStatus::Unfinished, objection),
        Finding::Wrong { line, written, objection } => Grade {
            step: Some(report.steps),
            line: Some(line),
            written: Some(written),
            ..objecting(GradeStatus::Wrong, objection)
        },
        Finding::Empty => {
            Grade::new(file, GradeStatus::Empty, "it has no answer clause (yes ← a ∧ b) and no set ({a, b})")
        }
        Finding::Unchecked(reason) => Grade::new(file, GradeStatus::Unchecked, reason),
    };
    Grade { steps: report.steps, notes: report.notes, ..grade }
}
