//! A search in which each answer is given as soon as any runner finds it.
//!
//! Depth-first search is the quickest on ordinary programs, and begins alone. Iterative deepening finds an answer behind
//! an infinite branch. Tabling ends on left recursion, and repeats no goal. Bottom-up on demand also ends where a body is
//! written in an unlucky order. An engine that the user chose is a portfolio of one.

use super::scheduler::{Scheduler, slice};
use super::shares::has_recursion;
use super::{DEMANDED, Method, PullResult, Pulled, Search, State, Strategy};
use crate::engine::bottom_up::Extent;
use crate::engine::top_down::Yield;
use crate::engine::{Abort, Context, Incompleteness, SearchOrder};
use crate::host::{Budget, Stop};

pub struct Portfolio {
    scheduler: Scheduler,
    /// How many of bottom-up's answers have been taken.
    taken: usize,
    /// The amount of work at which the portfolio gives up.
    deadline: u64,
}

/// The work that depth-first search does alone.
const HEAD_START: u64 = 1 << 16;
/// The least work that bottom-up gets after top-down has seen all that the depth limit allows.
const OVERTIME: u64 = 1 << 21;

impl Portfolio {
    pub fn new(&Search { method, options, ref analysis, .. }: &Search) -> Box<Portfolio> {
        use Strategy::{BottomUp, Deepening, DepthFirst, Tabling, WellFounded};
        let traits = analysis.whole;
        let mut waiting = match method {
            Method::BottomUp => vec![BottomUp(Extent::Whole)],
            Method::TopDown if options.search == SearchOrder::Depth => vec![DepthFirst],
            Method::TopDown => vec![Deepening],
            Method::Fair(_) if traits.suits_bottom_up() => vec![Deepening, Tabling, DEMANDED, DepthFirst],
            Method::Fair(_) if traits.is_datalog() && !traits.asks => {
                vec![Deepening, WellFounded, DepthFirst]
            }
            Method::Fair(_) => vec![Deepening, Tabling, DepthFirst],
            _ => vec![Deepening, DepthFirst],
        };
        waiting.retain(|&strategy| strategy != Tabling || has_recursion(analysis));
        let (head_start, analysis) = (slice(HEAD_START), analysis.clone());
        let scheduler = Scheduler { method, options, analysis, waiting, head_start, ..Scheduler::default() };
        Box::new(Portfolio { scheduler, taken: 0, deadline: u64::MAX })
    }

    /// Removes a runner whose search ended incomplete, and the runners that could do no better.
    fn retire(&mut self, strategy: Strategy, causes: &[Incompleteness]) {
        let is_datalog = self.scheduler.analysis.whole.is_datalog();
        self.scheduler.remove(strategy);
        // A table is made apart from its caller, which might have bound its variables or broken its loop.
        let is_undecided =
            |cause: &_| matches!(cause, Incompleteness::NegativeLoop(_) | Incompleteness::Floundered { .. });
        if strategy == Strategy::DepthFirst
            && self.scheduler.analysis.whole.tabled
            && causes.iter().any(is_undecided)
        {
            return self.scheduler.waiting.push(Strategy::Untabled);
        }
        self.scheduler.retain(|other| match strategy.is_bottom_up() {
            true => !is_datalog,
            false => {
                (other.is_bottom_up() || other == Strategy::Tabling)
                    && causes.contains(&Incompleteness::Depth)
            }
        });
        if !strategy.is_bottom_up() && !is_datalog {
            self.deadline = self.scheduler.work + self.scheduler.work.max(OVERTIME);
        }
    }
}

impl Search {
    pub(super) fn pull_portfolio(
        &mut self,
        cx: &mut Context,
        mut portfolio: Box<Portfolio>,
        wanted: usize,
        fuel: u64,
        timed: &Budget,
    ) -> PullResult {
        let end = portfolio.scheduler.work.saturating_add(fuel);
        let wanted = if self.query.is_closed() { 1 } else { wanted };
        let pulled = loop {
            let Portfolio { scheduler, taken, deadline } = &mut *portfolio;
            if self.found.len() >= wanted || scheduler.work >= end {
                break Pulled::Enough;
            } else if scheduler.work >= *deadline {
                return Ok(Pulled::Ended);
            } else if let Err(stop) = scheduler.admit(cx, &self.query) {
                return Ok(self.stop(stop));
            }
            // Only bottom-up is sure to end, so the time limit applies again once that has given up.
            let strategies = scheduler.entries.iter().map(|entry| &entry.strategy).chain(&scheduler.waiting);
            if !strategies.copied().any(Strategy::is_bottom_up) {
                cx.budget.limits = timed.limits;
            }
            let leader = self.found_by.last().map_or(Strategy::DepthFirst, |last| last.1);
            let Some((strategy, turn)) = scheduler.turn(cx, &self.query, leader, self.found.bytes()) else {
                return Ok(Pulled::Ended);
            };
            self.counts = scheduler.counts;
            if let Some(machine) =
                scheduler.get(Strategy::DepthFirst).and_then(|first| first.runner.top_down())
            {
                scheduler.outlook = scheduler.outlook.updated(machine, &scheduler.analysis, self.found.len());
            }
            let Some(runner) = scheduler.runner(strategy) else { continue };
            let is_exhausted = matches!(turn, Ok(Yield::Exhausted));
            // The rival on whole predicates gives answers only once it has won.
            if let Some(rows) = runner.rows().filter(|_| strategy != Strategy::WholeRival || is_exhausted) {
                let first = if strategy == Strategy::WholeRival { 0 } else { *taken };
                (first..rows.len()).for_each(|number| self.add(rows.row(number), strategy));
                *taken = rows.len();
                self.ranging = runner.bottom_up().map_or_else(Vec::new, |run| run.evaluation.ranging.clone());
            }
            let causes = if is_exhausted { runner.incompleteness() } else { Vec::new() };
            let first = &scheduler.entries[0].runner;
            match turn {
                Ok(Yield::OutOfFuel | Yield::Request(_)) => {}
                Ok(Yield::Answer(answer)) => self.add(cx.terms.arguments(answer), strategy),
                Ok(Yield::Question(question)) => break Pulled::Question(question),
                // No other search can do better.
                Ok(Yield::Exhausted) if causes.is_empty() || strategy == Strategy::WellFounded => {
                    self.incompleteness = causes;
                    return Ok(Pulled::Ended);
                }
                Ok(Yield::Exhausted) => {
                    self.note_looping(cx, first.top_down(), &causes);
                    if strategy == Strategy::Untabled {
                        self.incompleteness.clear();
                    }
                    self.note(&causes);
                    portfolio.retire(strategy, &causes);
                }
                Err(Abort::Error(error)) => return Err(error),
                Err(Abort::Stop(stop)) => {
                    self.note_looping(cx, first.top_down(), &[Incompleteness::Stopped(stop)]);
                    let causes = first.incompleteness();
                    match (stop == Stop::Memory).then(|| scheduler.evict()).flatten() {
                        Some(Strategy::WholeRival) => {}
                        Some(_) => self.note(&[Incompleteness::Stopped(stop)]),
                        None => {
                            self.incompleteness.retain(|cause| !matches!(cause, Incompleteness::Stopped(_)));
                            self.note(&causes);
                            return Ok(self.stop(stop));
                        }
                    }
                }
            }
        };
        self.state = State::Portfolio(portfolio);
        Ok(pulled)
    }
}
