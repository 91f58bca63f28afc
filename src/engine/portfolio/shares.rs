//! How a portfolio's time and memory are shared out.
//!
//! While depth-first search may simply end, its rivals together get about a tenth of its time, and little memory. Once
//! there is a sign that it repeats its work or will not end, bottom-up gets the largest share, and no rival waits for
//! memory.

use rustc_hash::FxHashSet;

use super::scheduler::{Entry, Scheduler, slice};
use super::{DEMANDED, Method, Strategy};
use crate::analysis::ProgramAnalysis;
use crate::engine::top_down::Machine;
use crate::engine::{Context, Incompleteness};
use crate::logic::{Functor, Term, Terms};

/// What may be expected of depth-first search.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Outlook {
    #[default]
    MayEnd,
    /// It keeps repeating its calls, or the clauses are [relational](is_relational).
    Wasteful,
    /// It has been cut at the depth limit, or the query reaches a left recursion.
    Endless,
}

/// The weights, by how likely a runner is to finish first. Its share of the time is inversely proportional to its weight.
const LIKELY: u64 = 1;
const POSSIBLE: u64 = 4;
const DOUBTFUL: u64 = 16;
const UNLIKELY: u64 = 32;

/// A search that finds a new answer in fewer steps than this is not wasteful, whatever its calls are.
const STEPS_PER_ANSWER: u64 = 64;

/// In a race, a depth-first step weighs as much as so many rows visited bottom-up. The search also pays for its memory, so
/// that a left recursion soon loses its share.
const ROWS_PER_STEP: u64 = 6;
const BYTES_PER_ROW: usize = 2;

/// How far bottom-up on demand stays ahead of its rival on whole predicates.
const DEMAND_LEAD: u64 = 1 << 13;

impl Scheduler {
    /// The place and the weight of the runner that goes next.
    pub(super) fn next(&self, cx: &Context, leader: Strategy, held_bytes: usize) -> Option<(usize, u64)> {
        let most_bytes = self.get(Strategy::DepthFirst).map_or(u64::MAX, |first| {
            allowance(cx, first.usage.work + self.delegated_work, first.usage.bytes)
        });
        let (demanded, is_race) = (self.get(DEMANDED), self.method == Method::Demand);
        let may_run = |&Entry { strategy, ref usage, weighted_time, term_bytes, .. }: &Entry| match strategy {
            Strategy::DepthFirst => true,
            Strategy::SldOnly if is_race => {
                let time = weighted_time + ((usage.bytes + held_bytes) / BYTES_PER_ROW) as u64;
                demanded.is_none_or(|demanded| time <= demanded.weighted_time)
            }
            // Allow extra memory for choice points, since this search delegates nothing.
            Strategy::SldOnly => {
                let extra = self.delegated_work.saturating_mul(8).min(cx.budget.most_bytes() / 4);
                usage.bytes as u64 <= most_bytes.saturating_add(extra)
            }
            Strategy::WholeRival
                if demanded.is_some_and(|other| other.usage.work < usage.work + slice(DEMAND_LEAD)) =>
            {
                false
            }
            _ => self.outlook != Outlook::MayEnd || (usage.bytes + term_bytes) as u64 <= most_bytes,
        };
        let ready = self.entries.iter().enumerate().filter(|(_, entry)| may_run(entry));
        let (at, entry) = ready.min_by_key(|(_, entry)| entry.weighted_time)?;
        let weight = match entry.strategy {
            Strategy::SldOnly if is_race => ROWS_PER_STEP,
            _ if is_race => 1,
            // These two split one share.
            DEMANDED | Strategy::WholeRival if self.get(Strategy::WholeRival).is_some() => {
                2 * self.outlook.weight(DEMANDED, leader)
            }
            strategy => self.outlook.weight(strategy, leader),
        };
        Some((at, weight))
    }
}

impl Outlook {
    fn weight(self, strategy: Strategy, leader: Strategy) -> u64 {
        let is_depth_first =
            matches!(strategy, Strategy::DepthFirst | Strategy::SldOnly | Strategy::Untabled);
        match self {
            Outlook::MayEnd if is_depth_first => LIKELY,
            Outlook::MayEnd if strategy == leader => POSSIBLE,
            Outlook::MayEnd => UNLIKELY,
            _ if strategy.is_bottom_up() => LIKELY,
            Outlook::Endless if is_depth_first => DOUBTFUL,
            _ if is_depth_first => POSSIBLE,
            Outlook::Wasteful => UNLIKELY,
            Outlook::Endless if strategy == leader => LIKELY,
            Outlook::Endless => POSSIBLE,
        }
    }

    /// The outlook after a turn of depth-first search, with so many `answers` found in all.
    pub fn updated(self, machine: &Machine, analysis: &ProgramAnalysis, answers: usize) -> Outlook {
        let repeats = machine.is_repeating() && machine.work() > STEPS_PER_ANSWER * answers as u64;
        if self == Outlook::Endless || machine.incompleteness.contains(&Incompleteness::Depth) {
            Outlook::Endless
        } else if repeats || is_relational(analysis) {
            Outlook::Wasteful
        } else {
            Outlook::MayEnd
        }
    }
}

/// The memory beyond which a rival waits, beside a depth-first search that has made `steps` and holds `bytes`. It grows
/// with the square of the steps: a search of a second hardly notices it, and one that goes on is still overtaken.
fn allowance(cx: &Context, steps: u64, bytes: usize) -> u64 {
    const LEAST: u64 = 1 << 19;
    let earned = (steps >> 16).saturating_pow(2).saturating_add(LEAST);
    earned.min(cx.budget.most_bytes() / 12) + (bytes / 16 + cx.kb.bytes()) as u64
}

pub fn has_recursion(analysis: &ProgramAnalysis) -> bool {
    (0..analysis.graph.predicates.len()).any(|node| analysis.graph.is_recursive(node))
}

/// Whether the whole model is worth trying: deriving it must ask nothing, and must not count without end.
pub fn can_derive_whole(analysis: &ProgramAnalysis) -> bool {
    !analysis.whole.asks && !analysis.whole.unbounded
}

/// Whether every clause is range-restricted. Unlike clauses that take a list apart or count down, such clauses are seldom
/// written with the order of a depth-first search in mind.
fn is_relational(analysis: &ProgramAnalysis) -> bool {
    analysis.whole.suits_bottom_up() && !analysis.whole.not_range_restricted
}

/// Whether some predicate that is searched top-down is left-recursive, perhaps through others, on arguments that are no smaller.
pub fn has_left_recursion(cx: &Context, analysis: &ProgramAnalysis) -> bool {
    /// A chain of so many first calls is taken for a cycle.
    const LONGEST: usize = 16;
    let first_call = |id| {
        let (clause, terms) = (cx.kb.clause(id), &*cx.terms);
        let goal = *clause.body().first()?;
        let (caller, callee) = (terms.functor(clause.head)?, terms.functor(goal)?);
        let is_searched = analysis.is_recursive(caller) && !analysis.is_recursive_datalog(caller);
        (is_searched && takes_nothing_apart(terms, clause.head, goal)).then_some((caller, callee))
    };
    let mut calls: Vec<(Functor, Functor)> = analysis.graph.rules(cx.kb).filter_map(first_call).collect();
    for _ in 0..LONGEST {
        let callers: FxHashSet<Functor> = calls.iter().map(|call| call.0).collect();
        calls.retain(|call| callers.contains(&call.1));
    }
    !calls.is_empty()
}

/// Whether each argument of the goal is one of the head's, or has only new variables. A constant that replaces another
/// is progress, as from one state of an automaton to the next.
fn takes_nothing_apart(terms: &Terms, head: Term, goal: Term) -> bool {
    let (given, variables) = (terms.arguments(head), terms.variables(&[head]));
    terms.arguments(goal).iter().enumerate().all(|(at, argument)| {
        let is_new = || terms.variables(&[*argument]).iter().all(|variable| !variables.contains(variable));
        let fits =
            argument.as_variable().is_some() || given.get(at).is_none_or(|own| own.as_variable().is_some());
        given.get(at) == Some(argument) || fits && (given.contains(argument) || is_new())
    })
}
