//! Follows the derivations in written work, up to the first wrong step.

use super::bottom_up::BottomUp;
use super::checker::{Checked, Checker, try_any};
use super::lines::{Content, Entry, Work};
use super::notation::{self, Line};
use super::top_down::TopDown;
use super::{LineResult, no_steps, unchecked_step};
use crate::engine::Context;
use crate::logic::{Clause, Query};
use crate::outcome::{Grade, GradeStatus};

enum Derivation {
    TopDown(Box<TopDown>),
    BottomUp(Box<BottomUp>),
}

/// What a derivation comes to, if it is finished.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reached {
    Answer,
    DeadEnd,
    Consequences,
}

pub(super) struct Marked {
    pub grade: Grade,
    pub reached: Vec<Reached>,
    /// How far the legal steps go: top-down in steps after γ0, and bottom-up in atoms.
    pub top_down: usize,
    pub bottom_up: usize,
}

/// Checks the derivations in `text`, which came from `file`. A `query` is the one that they must be about.
pub fn mark(cx: Context, file: &str, text: &str, query: Option<&Query>) -> Grade {
    Grade { file: file.to_owned(), ..mark_lines(Checker::new(cx), &notation::numbered(text), query).grade }
}

pub(super) fn mark_lines(checker: Checker, lines: &[Line], query: Option<&Query>) -> Marked {
    let work = Work::read(checker.cx.kb, checker.cx.terms, lines);
    let marked = Marked { grade: no_steps(), reached: Vec::new(), top_down: 0, bottom_up: 0 };
    let mut marking = Marking { checker, query, current: None, stated: Vec::new(), steps: 0, marked };
    let grade = marking.check(&work).unwrap_or_else(|why| Grade::of(GradeStatus::Unchecked, why.0));
    let Marking { mut checker, steps, marked, .. } = marking;
    if steps > 0 && !work.passed_over.is_empty() {
        let lines: Vec<String> = work.passed_over.iter().take(20).map(usize::to_string).collect();
        let more = if work.passed_over.len() > lines.len() { ", …" } else { "" };
        let noun = if lines.len() == 1 { "line" } else { "lines" };
        checker.note(format!("taken for remarks, and not checked: {noun} {}{more}", lines.join(", ")));
    }
    Marked { grade: Grade { steps, notes: checker.notes, ..grade }, ..marked }
}

struct Marking<'a, 'w> {
    checker: Checker<'a>,
    query: Option<&'w Query>,
    current: Option<Derivation>,
    /// The queries since the last step. Each heads the next derivation, or is a step of it.
    stated: Vec<&'w Entry>,
    steps: usize,
    /// With the worst ending so far.
    marked: Marked,
}

impl<'w> Marking<'_, 'w> {
    fn check(&mut self, work: &'w Work) -> Checked<Grade> {
        for entry in &work.entries {
            for step in self.queries_as_steps(entry)?.iter().chain([entry]) {
                if let Some(refusal) = self.take(step)? {
                    return Ok(refusal);
                }
            }
            match entry.content {
                Content::Query(_) if !self.continues(entry)? => self.stated.push(entry),
                Content::Query(_) if let Some(refusal) = self.take(&entry.as_step())? => return Ok(refusal),
                _ if entry.is_surely_step() => self.stated.clear(),
                _ => {}
            }
        }
        self.begin(None)?;
        Ok(std::mem::take(&mut self.marked.grade))
    }

    /// Whether a query is the next step of the open derivation.
    fn continues(&mut self, entry: &Entry) -> Checked<bool> {
        match (&self.current, entry.as_step().content) {
            (Some(Derivation::TopDown(open)), Content::AnswerClause(Ok(written))) if !open.has_answer() => {
                open.is_continued_by(&mut self.checker, &written)
            }
            _ => Ok(false),
        }
    }

    /// The queries before `entry` are the first steps of its derivation, unless it states one of them again.
    fn queries_as_steps(&mut self, entry: &Entry) -> Checked<Vec<Entry>> {
        let Content::AnswerClause(Ok(written)) = &entry.content else { return Ok(Vec::new()) };
        let steps: Vec<Entry> = std::mem::take(&mut self.stated).into_iter().map(Entry::as_step).collect();
        let headless = written.without_head();
        let is_restated = try_any(&steps, |step| match &step.content {
            Content::AnswerClause(Ok(query)) => self.checker.is_alike(query, &headless),
            _ => Ok(false),
        });
        Ok(if is_restated? { Vec::new() } else { steps })
    }

    /// Takes one entry, and gives the grade if the check ends there.
    fn take(&mut self, entry: &Entry) -> Checked<Option<Grade>> {
        if let Some(next) = self.begun_by(entry)? {
            self.begin(Some(next))?;
        }
        let checker = &mut self.checker;
        let ruling = match (&entry.content, &mut self.current) {
            (Content::Elided, _) => unchecked_step("a part of the step is left out (…)"),
            (Content::Formula(formula), Some(_)) if !is_quoted(checker, formula)? => {
                unchecked_step("it is not written as a step, and is not a clause of the knowledge base")
            }
            (_, Some(Derivation::TopDown(derivation))) => derivation.take(checker, entry)?,
            (_, Some(Derivation::BottomUp(derivation))) => derivation.take(checker, entry)?,
            (_, None) => LineResult::Passed,
        };
        match &self.current {
            Some(Derivation::TopDown(open)) => {
                self.marked.top_down = self.marked.top_down.max(open.progress())
            }
            Some(Derivation::BottomUp(open)) => {
                self.marked.bottom_up = self.marked.bottom_up.max(open.progress)
            }
            None => {}
        }
        self.steps += usize::from(matches!(ruling, LineResult::Valid));
        let LineResult::Refused(grade) = ruling else { return Ok(None) };
        let written = Some(entry.text.clone());
        Ok(Some(Grade { step: Some(self.steps), line: Some(entry.line), written, ..*grade }))
    }

    /// The derivation that `entry` begins, unless it belongs to the current one.
    fn begun_by(&mut self, entry: &Entry) -> Checked<Option<Derivation>> {
        let checker = &mut self.checker;
        Ok(match (&entry.content, &self.current) {
            (Content::AnswerClause(_), Some(Derivation::TopDown(open)))
                if !open.is_left_by(checker, entry)? =>
            {
                None
            }
            (Content::Set(_), Some(Derivation::BottomUp(open))) if !open.is_left_by(checker, entry)? => None,
            (Content::AnswerClause(_), _) if entry.may_be_remark => None,
            (Content::AnswerClause(_), _) => Some(Derivation::TopDown(Box::new(TopDown::new(self.query)))),
            (Content::Set(_), _) => {
                checker.require_all_pure()?;
                let stated = self.stated.last().and_then(|entry| match &entry.content {
                    Content::Query(clause) => Some(Query(clause.clone())),
                    _ => None,
                });
                Some(Derivation::BottomUp(Box::new(BottomUp::new(checker, self.query.or(stated.as_ref())))))
            }
            _ => None,
        })
    }

    /// Ends the current derivation. Work is finished only if each of its derivations is.
    fn begin(&mut self, next: Option<Derivation>) -> Checked<()> {
        let (grade, reached) = match std::mem::replace(&mut self.current, next) {
            Some(Derivation::TopDown(ended)) => {
                let reached = if ended.has_answer() { Reached::Answer } else { Reached::DeadEnd };
                (ended.ending(&mut self.checker)?, reached)
            }
            Some(Derivation::BottomUp(ended)) => (ended.ending(&mut self.checker)?, Reached::Consequences),
            None => return Ok(()),
        };
        self.marked.reached.extend((grade.status != GradeStatus::Empty).then_some(reached));
        let is_better = grade.status <= self.marked.grade.status || grade.status == GradeStatus::Empty;
        if self.marked.grade.status == GradeStatus::Empty
            || !is_better
            || grade.finished && self.marked.grade.finished
        {
            self.marked.grade = grade;
        }
        Ok(())
    }
}

/// Whether `formula` is a clause of the knowledge base, or an instance of one.
fn is_quoted(checker: &mut Checker, formula: &Clause) -> Checked<bool> {
    let kb = checker.cx.kb;
    let ids = checker.cx.terms.functor(formula.head).map_or(&[][..], |functor| kb.clauses_for(functor));
    try_any(ids, |&&id| checker.is_copy_of(formula, id))
}
