//! The questions `prove`, `fail` and `bottomup`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::short_answer::{binds, tokenised};
use super::{Question, Task};
use crate::engine::Context;
use crate::exercises::answer_clauses::find_head;
use crate::exercises::bottom_up::BottomUp;
use crate::exercises::checker::{Checked, Checker, Unchecked};
use crate::exercises::citations::Citation;
use crate::exercises::marking::{Marked, Reached, mark_lines};
use crate::exercises::notation::{self, Line};
use crate::exercises::resolvents::SelectionResult;
use crate::exercises::sets::begins_set;
use crate::exercises::words::{Words, tokens};
use crate::kb::ClauseId;
use crate::logic::{Clause, Query, Symbol, Term, Terms, symbol};
use crate::outcome::{GradeStatus, MarkStatus, QuestionMark};
use crate::syntax::lexer;

/// The search for a key gives up after so many answer clauses.
const MOST_ANSWER_CLAUSES: usize = 50_000;
/// Nobody is asked to write more steps than this.
const MOST_STEPS: usize = 500;
/// A key writes C in full while it has no more atoms than this.
const LARGEST_SET: usize = 10;

/// `steps` is the length of the key, against which part marks are measured.
pub fn mark(cx: Context, question: &Question, steps: usize, lines: &[Line]) -> QuestionMark {
    let wanted = match question.task {
        Task::Prove(_) => Reached::Answer,
        Task::Fail(_) => Reached::DeadEnd,
        _ => Reached::Consequences,
    };
    let mut checker = Checker::new(cx);
    checker.needs_citations = question.needs_citations;
    let cited = question.needs_citations.then(|| with_citations_beside(checker.cx.terms, lines));
    let Marked { grade, reached, top_down, bottom_up } =
        mark_lines(checker, cited.as_deref().unwrap_or(lines), question.task.query());
    let progress = if wanted == Reached::Consequences { bottom_up } else { top_down };
    let is_bottom_up = reached.contains(&Reached::Consequences);
    let mark = match (grade.status, wanted, reached.last()) {
        (GradeStatus::Finished, ..) if reached.contains(&wanted) => MarkStatus::Right.because(grade.reason),
        (GradeStatus::Finished | GradeStatus::Unfinished, Reached::Consequences, Some(_))
            if !is_bottom_up =>
        {
            MarkStatus::Wrong.because("it is top-down, but bottom-up was asked for")
        }
        (GradeStatus::Finished | GradeStatus::Unfinished, Reached::Answer | Reached::DeadEnd, _)
            if is_bottom_up && reached.len() == 1 =>
        {
            MarkStatus::Wrong.because("it is bottom-up, but top-down was asked for")
        }
        (GradeStatus::Finished, Reached::Answer, _) => {
            MarkStatus::Wrong.because(format!("a proof was asked for, but {}", grade.reason))
        }
        (GradeStatus::Finished, ..) => {
            MarkStatus::Wrong.because(format!("a dead end was asked for, but {}", grade.reason))
        }
        (GradeStatus::Unfinished, Reached::Answer, _) if let Some(line) = closing_binding(lines) => {
            return line.set_aside("it ends with bindings, in place of its last step");
        }
        (GradeStatus::Unfinished, ..) => MarkStatus::Unfinished.because(grade.reason),
        (GradeStatus::Wrong, ..) => MarkStatus::Wrong.because(grade.reason),
        (GradeStatus::Empty | GradeStatus::Unchecked | GradeStatus::Unreadable, ..) => {
            MarkStatus::SetAside.because(grade.reason)
        }
    };
    let mark = mark.sharing(progress.min(steps.saturating_sub(1)), steps);
    let first = lines.iter().find(|line| !line.text.trim().is_empty());
    match first.filter(|_| grade.status == GradeStatus::Empty) {
        Some(line) => line.marked(mark),
        None => QuestionMark { line: grade.line, written: grade.written, legal: grade.legal, ..mark },
    }
}

/// Where citations are required, one in a comment or on the next line counts too. This puts each beside its step.
fn with_citations_beside(terms: &mut Terms, lines: &[Line]) -> Vec<Line> {
    let mut joined: Vec<Line> = Vec::new();
    let mut is_after_step = false;
    for line in notation::plain(lines) {
        let end = lexer::tokens(&line.text).last().map_or(0, |token| token.span.end);
        let text = format!("{}{}", &line.text[..end], line.text[end..].replacen('%', "  #", 1));
        let words = Words { text: &text, tokens: &tokens(&text) };
        let is_step = find_head(words).is_some()
            || begins_set(words, words.label_length())
            || words.is(0, &["<-", "?-"]);
        match joined.last_mut() {
            Some(step) if is_after_step && !is_step && Citation::read(terms, words).names_clause() => {
                step.text += &format!("  # {}", text.trim())
            }
            _ => joined
                .push(Line { number: line.number, text: if end == 0 { line.text } else { text.clone() } }),
        }
        is_after_step = is_step;
    }
    joined
}

/// The last line, if it is an answer as Prolog prints one.
fn closing_binding(lines: &[Line]) -> Option<Line> {
    let (line, tokens) = tokenised(lines).pop()?;
    binds(Words { text: &line.text, tokens: &tokens }, 0).then_some(line)
}

pub fn key(checker: &mut Checker, task: &Task) -> Checked<Vec<String>> {
    let steps = match task {
        Task::Prove(query) => top_down(checker, query, Reached::Answer)?,
        Task::Fail(query) => top_down(checker, query, Reached::DeadEnd)?,
        Task::BottomUp(query) => bottom_up(checker, query.as_ref())?,
        _ => Vec::new(),
    };
    let width = steps.iter().map(|step| step.0.chars().count()).filter(|&own| own < 60).max().unwrap_or(0);
    let cited = |(step, id): (String, Option<ClauseId>)| match id.filter(|id| !id.is_library()) {
        Some(id) => format!("{step:width$}    by clause {}", checker.cx.kb.number(id)),
        None => step,
    };
    Ok(steps.into_iter().map(cited).collect())
}

type Steps = Vec<(String, Option<ClauseId>)>;

/// A best-first search for a short derivation that ends as `wanted`.
fn top_down(checker: &mut Checker, query: &Query, wanted: Reached) -> Checked<Steps> {
    checker.require_pure(query)?;
    let text = checker.query_text(&query.0);
    let goal = checker.cx.terms.join(symbol::AND, query.body());
    if wanted == Reached::Answer
        && matches!(checker.is_provable(goal), Ok(false))
        && checker.granted().next().is_none()
    {
        return Err(Unchecked(format!("{text} has no proof; :whynot {text} says why")));
    }
    let mut nodes = vec![(tidied(checker, &query.0), None::<usize>, None)];
    let (mut open, mut seen) = (BinaryHeap::from([Reverse((0, 0, 0))]), FxHashSet::default());
    while let Some(Reverse((_, node, depth))) = open.pop() {
        let gamma = nodes[node].0.clone();
        let is_end = if wanted == Reached::Answer {
            gamma.body().is_empty()
        } else {
            checker.dead_end(&gamma)?.is_some()
        };
        if is_end {
            let mut path: Vec<usize> = std::iter::successors(Some(node), |&child| nodes[child].1).collect();
            path.reverse();
            let step = |(index, &node): (usize, &usize)| {
                (
                    format!("γ{index}: {}", checker.printer().whole().answer_clause(&nodes[node].0)),
                    nodes[node].2,
                )
            };
            return Ok(path.iter().enumerate().map(step).collect());
        }
        if nodes.len() > MOST_ANSWER_CLAUSES || depth > MOST_STEPS {
            return Err(Unchecked(format!(
                "no such derivation for {text} was found that is short enough to write"
            )));
        }
        for place in 0..gamma.body().len() {
            let selected = checker.resolve(&gamma, place, |checker, resolvent| {
                let named = checker.named(&gamma, &resolvent);
                let next = tidied(checker, &named);
                if seen.insert(next.atoms()) {
                    let left = if wanted == Reached::Answer { 2 * next.body().len() } else { 0 };
                    open.push(Reverse((depth + left, nodes.len(), depth + 1)));
                    nodes.push((next, Some(node), resolvent.means.clause()));
                }
                Ok(false)
            })?;
            // Any selection finds every proof, but not every dead end.
            if wanted == Reached::Answer && selected != SelectionResult::Waits {
                break;
            }
        }
    }
    Err(Unchecked(match wanted {
        Reached::Answer => format!("{text} has no proof; :whynot {text} says why"),
        _ => format!("no derivation for {text} reaches a dead end"),
    }))
}

/// The step that adds the last of `atoms` to C.
pub fn set_after(checker: &Checker, atoms: &[Term]) -> String {
    let printer = checker.printer().whole();
    match atoms {
        [.., last] if atoms.len() > LARGEST_SET => format!("C = C ∪ {{{}}}", printer.goal(*last)),
        _ => format!("C = {{{}}}", printer.goals(atoms).join(", ")),
    }
}

/// `clause` with its variables numbered in order, and a name for each anonymous one that occurs twice.
pub fn tidied(checker: &mut Checker, clause: &Clause) -> Clause {
    let terms = &mut *checker.cx.terms;
    let (atoms, counts) = (clause.atoms(), clause.occurrences(terms));
    let mut names: Vec<Symbol> = Vec::new();
    for variable in terms.variables(&atoms) {
        let (mut name, mut number) = (clause.names()[variable.index()], 0);
        let is_nameless = name == symbol::ANONYMOUS && counts[variable.index()] > 1;
        while is_nameless && (clause.names().contains(&name) || names.contains(&name)) {
            number += 1;
            name = terms.symbol(&format!("_V{number}"));
        }
        names.push(name);
    }
    let whole = terms.compound(symbol::IF, &atoms);
    let whole = terms.canonical(whole);
    Clause::new(terms.arguments(whole)[0], &terms.arguments(whole)[1..], &names)
}

fn bottom_up(checker: &mut Checker, query: Option<&Query>) -> Checked<Steps> {
    checker.require_all_pure()?;
    let (mut growth, mut steps) = (BottomUp::new(checker, query), vec![("C = {}".to_owned(), None)]);
    while !growth.holds(checker)?
        && let Some(&(atom, id)) = growth.selectable(checker)?.first()
    {
        if steps.len() > MOST_STEPS {
            return Err(Unchecked(format!("C is still growing after {MOST_STEPS} steps")));
        }
        growth.add(checker, atom);
        steps.push((set_after(checker, growth.atoms()), Some(id)));
    }
    Ok(steps)
}
