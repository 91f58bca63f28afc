//! Follows the derivations in written work, up to the first wrong step.

use super::bottom_up::BottomUp;
use super::checker::{Checked, Checker, Unchecked};
use super::lines::{Content, Entry, Work};
use super::top_down::TopDown;
use super::{LineResult, no_steps};
use crate::engine::Context;
use crate::logic::Query;
use crate::outcome::{Grade, GradeStatus};

enum Derivation {
    TopDown(TopDown),
    BottomUp(BottomUp),
}

/// Checks the derivations in `text`, which came from `file`. A `query` is the one that they must be about.
pub fn mark(cx: Context, file: &str, text: &str, query: Option<&Query>) -> Grade {
    let work = Work::read(cx.terms, text);
    let mut checker = Checker::new(cx);
    let mut steps = 0;
    let grade = check(&mut checker, &work, query, &mut steps)
        .unwrap_or_else(|why| Grade::of(GradeStatus::Unchecked, why.0));
    if steps > 0 && !work.passed_over.is_empty() {
        let lines: Vec<String> = work.passed_over.iter().take(20).map(usize::to_string).collect();
        let more = if work.passed_over.len() > lines.len() { ", …" } else { "" };
        let noun = if lines.len() == 1 { "line" } else { "lines" };
        checker.note(format!("taken for remarks, and not checked: {noun} {}{more}", lines.join(", ")));
    }
    Grade { file: file.to_owned(), steps, notes: checker.notes, ..grade }
}

fn check(checker: &mut Checker, work: &Work, query: Option<&Query>, steps: &mut usize) -> Checked<Grade> {
    let (mut current, mut grade) = (None, no_steps());
    let mut stated = None;
    for entry in &work.entries {
        match &entry.content {
            Content::Query(heading) => stated = Some(Query(heading.clone())),
            Content::Elided => {
                return Err(Unchecked(format!("line {} leaves a part of its step out (…)", entry.line)));
            }
            _ => {}
        }
        if let Some(next) = begun_by(checker, entry, current.as_ref(), query, stated.as_ref())? {
            conclude(checker, current.replace(next), &mut grade)?;
        }
        let ruling = match &mut current {
            Some(Derivation::TopDown(derivation)) => derivation.take(checker, entry)?,
            Some(Derivation::BottomUp(derivation)) => derivation.take(checker, entry)?,
            None => LineResult::Passed,
        };
        match ruling {
            LineResult::Valid => *steps += 1,
            LineResult::Passed => {}
            LineResult::Wrong(grade) => {
                let written = Some(entry.text.clone());
                return Ok(Grade { step: Some(*steps), line: Some(entry.line), written, ..*grade });
            }
        }
    }
    conclude(checker, current, &mut grade)?;
    Ok(grade)
}

/// The derivation that `entry` begins, unless it belongs to the `current` one.
fn begun_by(
    checker: &mut Checker,
    entry: &Entry,
    current: Option<&Derivation>,
    query: Option<&Query>,
    stated: Option<&Query>,
) -> Checked<Option<Derivation>> {
    Ok(match (&entry.content, current) {
        (Content::AnswerClause(_), Some(Derivation::TopDown(open)))
            if !open.is_left_by(checker, entry)? =>
        {
            None
        }
        (Content::Set(_), Some(Derivation::BottomUp(open))) if !open.is_left_by(checker, entry)? => None,
        (Content::AnswerClause(_), _) if entry.may_be_remark => None,
        (Content::AnswerClause(_), _) => Some(Derivation::TopDown(TopDown::new(query))),

        (Content::Set(_), _) => Some(Derivation::BottomUp(BottomUp::new(checker, query.or(stated)))),
        _ => None,
    })
}

/// Work is finished only if each of its derivations is.
fn conclude(checker: &mut Checker, derivation: Option<Derivation>, grade: &mut Grade) -> Checked<()> {
    match derivation {
        _ if grade.status == GradeStatus::Unfinished => {}
        Some(Derivation::TopDown(derivation)) => *grade = derivation.ending(checker)?,
        Some(Derivation::BottomUp(derivation)) => *grade = derivation.ending(checker)?,
        None => {}
    }
    Ok(())
}
