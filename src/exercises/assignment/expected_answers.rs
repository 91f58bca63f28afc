//! The answers that the question `answers` expects: those of `ask`, under the assignment's engine.

use itertools::Itertools;

use super::part_of;
use super::runner::{Ending, MOST_ANSWERS, Run, RunMode, student_budget};
use crate::analysis::ProgramAnalysis;
use crate::engine::{Context, EngineCache, EngineError, Incompleteness};
use crate::exercises::checker::{Checked, Unchecked};
use crate::exercises::prose::Verdict;
use crate::explain::Workspace;
use crate::explain::abduction::{AbductionLimits, Dialogue, Purpose, abduce};
use crate::host::Stop;
use crate::logic::{Query, Term, Terms};
use crate::outcome::Wording;
use crate::syntax::Printer;

pub struct ExpectedAnswers {
    /// Instances of the query's head.
    pub answers: Vec<Term>,
    pub basis: Basis,
}

pub enum Basis {
    /// They follow, and are a set.
    Logic,
    /// Some rest on assumptions.
    Abduction { assumed: Vec<Vec<Term>>, unassumed: Vec<Term> },
    /// They come in order and with their repeats.
    Prolog(PrologEnding),
}

/// What Prolog does after its answers.
pub struct PrologEnding {
    /// It says no, throws or loops.
    pub verdict: Verdict,
    /// What is thrown, in words and as a term.
    pub error: String,
    /// Whether SWI-Prolog reports an error here, where ponens does not: the stack is full, or a predicate is unknown.
    pub may_be_error: bool,
}

impl ExpectedAnswers {
    pub fn new(cx: &mut Context, query: &Query, is_prolog: bool) -> Checked<ExpectedAnswers> {
        let assumes = cx.kb.has_assumables()
            && ProgramAnalysis::of(cx.kb, cx.terms, query).is_ok_and(|analysis| analysis.whole.assumes);
        if is_prolog && !assumes {
            return ExpectedAnswers::of_prolog(cx, query);
        }
        let run = Run::new(cx, query, RunMode::Logic, MOST_ANSWERS + 1).complete(cx, query)?;
        let answers = run.unconditional(cx, query)?.answers;
        if assumes {
            ExpectedAnswers::abduced(cx, query, answers)
        } else {
            Ok(ExpectedAnswers { answers, basis: Basis::Logic })
        }
    }

    fn abduced(cx: &mut Context, query: &Query, unassumed: Vec<Term>) -> Checked<ExpectedAnswers> {
        let (kb, cache) = (&mut part_of(cx.kb, cx.terms, |_, _| true), &mut EngineCache::default());
        let space = &mut Workspace { terms: cx.terms, kb, cache, budget: cx.budget.renewed() };
        let findings =
            abduce(space, query, Purpose::of(query), Dialogue::Closed, AbductionLimits::USUAL.timed());
        let findings = findings.ok().filter(|findings| findings.is_complete()).ok_or_else(|| {
            let query = Wording::of(cx).query_code(query);
            Unchecked(format!("not every explanation of {query} can be found; ask {query} says why"))
        })?;
        let found = findings.found.into_iter().map(|own| (cx.terms.canonical(own.answer), own.assumed));
        let (answers, assumed) = found.unique_by(|own| own.0).unzip();
        Ok(ExpectedAnswers { answers, basis: Basis::Abduction { assumed, unassumed } })
    }

    fn of_prolog(cx: &mut Context, query: &Query) -> Checked<ExpectedAnswers> {
        /// A search that has not ended in a second, and goes this deep, is taken to loop without waiting any longer.
        const DEEP: usize = 500_000;
        let mut budget = cx.budget.clone();
        cx.budget = student_budget(&budget);
        let mut run = Run::new(cx, query, RunMode::InOrder, MOST_ANSWERS + 1);
        if matches!(run.ending, Ending::Incomplete(Incompleteness::Stopped(Stop::Time | Stop::Memory))) {
            budget.limits.depth = budget.limits.depth.min(Some(DEEP));
            cx.budget = budget.renewed();
            run = Run::new(cx, query, RunMode::InOrder, MOST_ANSWERS + 1);
        }
        let (verdict, error) = match run.ending {
            Ending::Error(ref error @ (EngineError::Uncaught { .. } | EngineError::Arithmetic { .. })) => {
                let ball = if let EngineError::Uncaught { ball, .. } = *error {
                    Printer::new(cx.terms).term(ball)
                } else {
                    String::new()
                };
                (
                    Verdict::Error,
                    format!("{}: {ball}", Wording::of(cx).engine_problem(error.clone(), Some(query)).message),
                )
            }
            Ending::Incomplete(cause) if cause.is_limit() => (Verdict::Loops, String::new()),
            Ending::More => {
                let query = Wording::of(cx).query_code(query);
                return Err(Unchecked(format!(
                    "{query} has endless answers; to ask for the first three, write limit(3, {query})"
                )));
            }
            _ => {
                run = run.complete(cx, query)?;
                (Verdict::No, String::new())
            }
        };
        let may_be_error = run.undefined.is_some() || verdict == Verdict::Loops;
        Ok(ExpectedAnswers {
            answers: run.unconditional(cx, query)?.answers,
            basis: Basis::Prolog(PrologEnding { verdict, error, may_be_error }),
        })
    }

    pub fn key(&self, terms: &Terms, query: &Query) -> Vec<String> {
        let text =
            |&answer: &Term| if query.is_closed() { "yes".into() } else { in_words(terms, query, answer) };
        let mut lines: Vec<String> = self.answers.iter().map(text).collect();
        match &self.basis {
            Basis::Abduction { assumed, .. } => {
                for (line, assumed) in lines.iter_mut().zip(assumed).filter(|pair| !pair.1.is_empty()) {
                    *line += &format!("    % assuming {}", Printer::new(terms).goals(assumed).join(", "));
                }
            }
            Basis::Prolog(PrologEnding { verdict: Verdict::Error, .. }) => lines.push("error".into()),
            Basis::Prolog(PrologEnding { verdict: Verdict::Loops, .. }) => lines.push("loops".into()),
            Basis::Prolog(_) | Basis::Logic => {}
        }
        if lines.is_empty() { vec!["no".into()] } else { lines }
    }
}

/// `X = a, Y = b`.
pub fn in_words(terms: &Terms, query: &Query, answer: Term) -> String {
    Printer::new(terms).up_to(2000).bindings(query, terms.arguments(answer))
}
