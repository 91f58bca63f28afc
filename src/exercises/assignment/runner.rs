//! Running a program within limits, and comparing its answers with those expected.

use std::time::Duration;

use rustc_hash::FxHashSet;

use super::answers::{self, distinct};
use crate::engine::{Context, EngineCache, Incompleteness, solve_in_time};
use crate::host::{Budget, Bytes, Limits};
use crate::kb::KnowledgeBase;
use crate::logic::{Query, Term, Terms, symbol};
use crate::outcome::Wording;
use crate::syntax::Printer;

/// The limits for each query to a student's program, unless the assignment sets others.
const TIME: Duration = Duration::from_secs(1);
const MEMORY: Bytes = Bytes(256 << 20);

/// How a program's answers depart from the key's.
pub enum Difference {
    Extra(Term),
    Missing(Term),
    /// It threw an error, or left a goal undecided.
    Fault(String),
    Endless(String),
}

impl Difference {
    pub fn is_answer(&self) -> bool {
        matches!(self, Difference::Extra(_) | Difference::Missing(_))
    }
}

pub fn within_limits(budget: &Budget) -> Budget {
    let (mut budget, usual) = (budget.renewed(), Limits::default());
    if budget.limits.time == usual.time || budget.limits.time.is_none() {
        budget.limits.time = Some(TIME);
    }
    if budget.limits.memory == usual.memory || budget.limits.memory.is_none() {
        budget.limits.memory = Some(MEMORY);
    }
    budget
}

/// Runs queries, each with a fresh cache and its own limits.
pub struct Runner<'a> {
    pub terms: &'a mut Terms,
    pub budget: Budget,
}

impl Runner<'_> {
    pub fn in_context<T>(&mut self, kb: &KnowledgeBase, work: impl FnOnce(&mut Context) -> T) -> T {
        work(&mut Context {
            terms: self.terms,
            kb,
            cache: &mut EngineCache::default(),
            budget: self.budget.renewed(),
        })
    }

    pub fn supposing<T>(
        &mut self,
        kb: &mut KnowledgeBase,
        facts: &[Term],
        work: impl FnOnce(&mut Runner, &KnowledgeBase) -> T,
    ) -> T {
        let budget = self.budget.clone();
        kb.supposing(self.terms, facts, |kb, terms, _| work(&mut Runner { terms, budget }, kb))
    }

    pub fn answers(&mut self, kb: &KnowledgeBase, query: &Query) -> Option<Vec<Term>> {
        self.in_context(kb, |cx| answers::all(cx, query).ok())
    }

    pub fn compare(&mut self, kb: &KnowledgeBase, query: &Query, expected: &[Term]) -> Option<Difference> {
        // Prolog may give an answer many times.
        let most = 100 * expected.len() + 10_000;
        self.in_context(kb, |cx| {
            let found = match solve_in_time(cx, query, most) {
                Ok(found) => found,
                Err(error) => {
                    return Some(Difference::Fault(format!(
                        "meets an error: {}",
                        Wording::of(cx).engine_problem(error, Some(query)).message
                    )));
                }
            };
            let given = distinct(cx.terms, &found.answers);
            let lacks = |others: &[Term], all: &[Term]| {
                let set: FxHashSet<Term> = others.iter().copied().collect();
                let covers =
                    |&general: &Term, answer| !general.is_ground() && cx.terms.is_instance(answer, general);
                all.iter().copied().find(|&answer| {
                    !set.contains(&answer) && !others.iter().any(|general| covers(general, answer))
                })
            };
            match (lacks(expected, &given), found.incompleteness.first()) {
                (Some(extra), _) => Some(Difference::Extra(extra)),
                (_, Some(Incompleteness::Stopped(_) | Incompleteness::Depth)) => {
                    Some(Difference::Endless("does not finish within the limits".into()))
                }
                (_, Some(Incompleteness::Halted)) => Some(Difference::Fault("calls halt".into())),
                (_, Some(&cause)) => Some(Difference::Fault(format!(
                    "is left undecided: {}",
                    Wording::of(cx).incompleteness_in_words(cause, Some(query))
                ))),
                _ if found.answers.len() == most && !query.is_closed() => {
                    Some(Difference::Endless("gives the same answers over and over".into()))
                }
                _ => lacks(&given, expected).map(Difference::Missing),
            }
        })
    }

    pub fn in_words(&mut self, query: &Query, expected: &[Term], difference: &Difference) -> String {
        let text = Printer::new(self.terms).named(query.0.names()).body(query.body());
        let mut instance = |answer: Term| {
            let values = self.terms.arguments(answer).to_vec();
            let body = query.instance(self.terms, &values);
            let body = self.terms.join(symbol::AND, &body);
            let body = self.terms.canonical(body);
            Printer::new(self.terms).term(body)
        };
        match (difference, expected) {
            (&Difference::Extra(answer), &[only]) => {
                format!("it proves {}, where only {} should hold", instance(answer), instance(only))
            }
            (&Difference::Extra(answer), _) => {
                format!("it proves {}, which should not hold", instance(answer))
            }
            (&Difference::Missing(answer), _) => {
                format!("it does not prove {}, which should hold", instance(answer))
            }
            (Difference::Fault(what) | Difference::Endless(what), _) => format!("the query {text} {what}"),
        }
    }
}
