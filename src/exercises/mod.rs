//! Checking a derivation that somebody wrote down.
//!
//! Each step is checked against the definition of the proof procedure, not against what an engine would have done, so
//! any selection and any choice is accepted. An engine is consulted only to decide a negation.

mod answer_clauses;
mod bottom_up;
mod checker;
mod lines;
pub mod marking;
mod mistakes;
mod resolvents;
mod sets;
mod top_down;
mod variants;
mod words;

use bottom_up::BottomUp;
use checker::{Checked, Checker};
use lines::{Content, Entry, Work};
use top_down::TopDown;

use crate::engine::Context;
use crate::kb::ClauseId;
use crate::logic::Query;

/// How many legal steps are listed.
const MOST_LEGAL: usize = 6;

pub struct Report {
    /// How many steps were found valid. So this is also the number of the wrong one.
    pub steps: usize,
    pub finding: Finding,
    pub notes: Vec<String>,
}

pub enum Finding {
    /// An answer, a true dead end or the fixed point, in words.
    Finished(String),
    Unfinished(Objection),
    Wrong {
        line: usize,
        written: String,
        objection: Objection,
    },
    /// The text has no step in it.
    Empty,
    /// A limit was reached, a negation could not be decided, or a step is not written out.
    Unchecked(String),
}

/// What is wrong, and what could be written instead.
pub struct Objection {
    pub reason: String,
    /// The answer clause that a wrong one should have followed from.
    pub after: Option<String>,
    pub legal: Vec<LegalStep>,
}

impl Objection {
    fn new(reason: impl Into<String>, legal: Vec<LegalStep>) -> Objection {
        Objection { reason: reason.into(), after: None, legal }
    }
}

pub struct LegalStep {
    pub text: String,
    pub clause: Option<ClauseId>,
}

/// What became of one line.
enum LineResult {
    Valid,
    /// It is not a step of this derivation.
    Passed,
    Wrong(Objection),
}

enum Derivation {
    TopDown(TopDown),
    BottomUp(BottomUp),
}

/// Checks `text`, which may hold several derivations. A `query` is the one that they must be about.
pub fn grade(cx: Context, text: &str, query: Option<&Query>) -> Report {
    let work = Work::read(cx.terms, text);
    let mut checker = Checker::new(cx);
    let mut steps = 0;
    let finding =
        check(&mut checker, &work, query, &mut steps).unwrap_or_else(|why| Finding::Unchecked(why.0));
    if steps > 0 && !work.passed_over.is_empty() {
        let lines: Vec<String> = work.passed_over.iter().take(20).map(usize::to_string).collect();
        let more = if work.passed_over.len() > lines.len() { ", …" } else { "" };
        let noun = if lines.len() == 1 { "line" } else { "lines" };
        checker.note(format!("taken for remarks, and not checked: {noun} {}{more}", lines.join(", ")));
    }
    Report { steps, finding, notes: checker.notes }
}

fn check(checker: &mut Checker, work: &Work, query: Option<&Query>, steps: &mut usize) -> Checked<Finding> {
    let (mut current, mut finding) = (None, Finding::Empty);
    let mut stated = None;
    for entry in &work.entries {
        match &entry.content {
            Content::Query(heading) => stated = Some(Query(heading.clone())),
            Content::Elided => {
                let line = entry.line;
                return Ok(Finding::Unchecked(format!("line {line} leaves a part of its step out (…)")));
            }
            _ => {}
        }
        if let Some(next) = begun_by(checker, entry, current.as_ref(), query, stated.as_ref())? {
            conclude(checker, current.replace(next), &mut finding)?;
        }
        let ruling = match &mut current {
            Some(Derivation::TopDown(derivation)) => derivation.take(checker, entry)?,
            Some(Derivation::BottomUp(derivation)) => derivation.take(checker, entry)?,
            None => LineResult::Passed,
        };
        match ruling {
            LineResult::Valid => *steps += 1,
            LineResult::Passed => {}
            LineResult::Wrong(objection) => {
                return Ok(Finding::Wrong { line: entry.line, written: entry.text.clone(), objection });
            }
        }
    }
    conclude(checker, current, &mut finding)?;
    Ok(finding)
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
fn conclude(checker: &mut Checker, derivation: Option<Derivation>, finding: &mut Finding) -> Checked<()> {
    match derivation {
        _ if matches!(finding, Finding::Unfinished(_)) => {}
        Some(Derivation::TopDown(derivation)) => *finding = derivation.ending(checker)?,
        Some(Derivation::BottomUp(derivation)) => *finding = derivation.ending(checker)?,
        None => {}
    }
    Ok(())
}
