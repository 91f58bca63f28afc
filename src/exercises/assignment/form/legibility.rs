//! Whether an answer can be read. Nothing here may tell a student whether it is right.

use serde::Serialize;

use crate::engine::Context;
use crate::exercises::assignment::listing::Listing;
use crate::exercises::assignment::short_answer::tokenised;
use crate::exercises::assignment::{
    Passage, PosedQuestion, Question, Section, Task, choice, comments, written_answers,
};
use crate::exercises::lines::{Content, Work};
use crate::exercises::notation::Line;
use crate::exercises::prose::{Verdict, VerdictTopic};
use crate::logic::Query;
use crate::outcome::{MarkStatus, QuestionMark};
use crate::syntax::Printer;

#[derive(Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Legibility {
    Blank,
    Legible,
    /// An essay.
    ForPerson,
    /// The line counts from the top of the box.
    Illegible {
        line: Option<usize>,
        why: Option<String>,
    },
    /// The sheet no longer says what is asked.
    Unknown,
}

/// Only a syntax error is quoted, since the marker's other reasons may give an answer away.
fn of_mark(mark: &QuestionMark) -> Legibility {
    let why = mark.reason.strip_prefix("it cannot be read: ").map(String::from);
    match mark.status {
        MarkStatus::SetAside => Legibility::Illegible { line: mark.line, why },
        _ => Legibility::Legible,
    }
}

fn unread(line: Option<usize>, why: &str) -> Legibility {
    Legibility::Illegible { line, why: Some(why.to_owned()) }
}

/// What keeps a definition from being loaded.
pub(super) fn of_clauses(listing: &Listing) -> Option<Legibility> {
    let prose = || listing.has_prose.then(|| unread(None, "put % before words that are no clause"));
    listing.errors.first().map(|error| of_mark(&error.mark())).or_else(prose)
}

/// For the questions whose key is not on the sheet.
pub(super) fn without_key(cx: &mut Context, question: &Question, answer: &Passage) -> Option<Legibility> {
    let said = match comments::has_code(&answer.lines) {
        true => answer.lines.clone(),
        false => comments::within(&answer.lines),
    };
    let legibility = match &question.task {
        Task::Essay => Legibility::ForPerson,
        Task::Choice(_) => of_choice(&question.wording, &said),
        Task::Answers(query) => of_answers(cx, query, question.is_prolog(), &said),
        Task::Define(wanted) => {
            let listing = Listing::read(cx.terms, answer);
            of_clauses(&listing).unwrap_or_else(|| match listing.defines(wanted.functor) {
                true => Legibility::Legible,
                false => unread(
                    None,
                    &format!("there is no clause for {}", Printer::new(cx.terms).predicate(wanted.functor)),
                ),
            })
        }
        _ => return None,
    };
    Some(if said.is_empty() { Legibility::Blank } else { legibility })
}

fn of_choice(wording: &[String], lines: &[Line]) -> Legibility {
    let labels = choice::labels(wording);
    // With no labels, the key may be a truth value, a word of the wording, a letter or a number.
    let keys = match labels.is_empty() {
        true => ["true", "unknown", "a", "1"].map(|key| vec![key.to_owned()]).into(),
        false => vec![labels],
    };
    let readings = keys.iter().map(|keys| of_mark(&choice::mark(keys, wording, lines)));
    readings.min_by_key(|reading| *reading != Legibility::Legible).unwrap_or(Legibility::Unknown)
}

fn of_answers(cx: &mut Context, query: &Query, is_prolog: bool, lines: &[Line]) -> Legibility {
    let variable = query
        .wanted(cx.terms)
        .first()
        .map(|&first| Printer::new(cx.terms).named(query.0.names()).term(first));
    let form = variable
        .map_or("write yes or no".into(), |name| format!("write each answer as {name} = value, or write no"));
    let (topic, tokenised) =
        (if is_prolog { VerdictTopic::Run } else { VerdictTopic::Proof }, tokenised(lines));
    let mut written = match written_answers::read(cx, query, topic, &tokenised) {
        Ok(written) => written,
        Err(line) => return unread(Some(line.number), &form),
    };
    written.verdicts.dedup();
    let says = |verdict| written.verdicts.contains(&verdict);
    let is_clear = match written.answers.is_empty() {
        true => written.verdicts.len() == 1,
        false => !(says(Verdict::Error) && says(Verdict::Loops)),
    };
    match written
        .remark
        .or(written.addition.map(|addition| addition.1))
        .or(written.bare.first().map(|bare| bare.1))
    {
        None if is_clear => Legibility::Legible,
        line => unread(line.map(|line| line.number), &form),
    }
}

/// Whether the marker would set the answer aside.
pub(super) fn to_marker(section: &Section, posed: &PosedQuestion, answer: &Passage) -> Legibility {
    if comments::is_blank(&answer.lines) {
        return Legibility::Blank;
    }
    let terms = &mut section.terms.clone();
    // The marker stops at the first wrong step, so what it says of later lines would tell that there is one.
    if posed.question.task.is_derivation() {
        let work = Work::read(&section.given, terms, &answer.lines);
        for entry in work.entries.iter().filter(|entry| !entry.may_be_remark) {
            match &entry.content {
                Content::AnswerClause(Err(why)) | Content::Set(Err(why)) => {
                    return unread(Some(entry.line), why);
                }
                Content::Elided => return unread(Some(entry.line), "a part of the step is left out"),
                _ => {}
            }
        }
        if let Some(&line) = work.passed_over.first() {
            return unread(Some(line), "it is no step; if it is a remark, put % before it");
        }
    }
    of_mark(&section.mark_passage(terms, posed, answer))
}
