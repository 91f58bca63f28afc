//! An algorithm portfolio: several procedures take turns on one query, and each answer is given as soon as any finds it.
//!
//! Depth-first search is the quickest on ordinary programs, and begins alone. Iterative deepening finds an answer behind
//! an infinite branch. Tabling ends on left recursion, and repeats no goal. Bottom-up on demand also ends where a body is
//! written in an unlucky order. An engine that the user chose is a portfolio of one.

use std::rc::Rc;

use super::race::can_derive_whole;
use super::runner::{Task, Turn, WholeRival};
use super::scheduler::{Entry, Scheduler, slice};
use super::shares::{Outlook, allowance, has_left_recursion};
use super::{Method, Pulled, Search, State, Strategy, has_recursion};
use crate::analysis::ProgramAnalysis;
use crate::engine::bottom_up::{Extent, Run, WellFoundedModel};
use crate::engine::top_down::{Deepening, Machine, Role};
use crate::engine::{Abort, Context, EngineError, Incompleteness, Options, SearchOrder};
use crate::host::Stop;

#[derive(Default)]
pub struct Portfolio {
    analysis: Rc<ProgramAnalysis>,
    scheduler: Scheduler,
    /// The strategies that have not begun yet, as a stack.
    waiting: Vec<Strategy>,
    outlook: Outlook,
    /// The work of the goals that depth-first search has delegated to the bottom-up engine.
    delegated_work: u64,
    /// How many of bottom-up's answers have been taken.
    taken: usize,
    /// Whether a [`WholeRival`] is still to join bottom-up on demand.
    awaits_whole_rival: bool,
    /// The amount of work at which the portfolio gives up.
    deadline: Option<u64>,
}

const DEMANDED: Strategy = Strategy::BottomUp(Extent::Demanded);

/// The work that depth-first search does alone.
const HEAD_START: u64 = 1 << 16;
/// The work that bottom-up on demand does before its own rival joins.
const DEMAND_HEAD_START: u64 = 1 << 13;
/// The work of delegated goals that makes a search long, however few its own steps.
const COSTLY_DELEGATION: u64 = 1 << 19;
/// The least work that bottom-up gets after top-down has seen all that the depth limit allows.
const OVERTIME: u64 = 1 << 21;

impl Portfolio {
    pub fn new(method: Method, options: Options, analysis: Rc<ProgramAnalysis>) -> Box<Portfolio> {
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
        waiting.retain(|&strategy| strategy != Tabling || has_recursion(&analysis));
        Box::new(Portfolio { analysis, waiting, ..Portfolio::default() })
    }

    /// Starts the runners that are due: the next if none is running, and all once the search has grown long.
    fn admit(&mut self, cx: &mut Context, search: &Search) -> Result<(), Stop> {
        let (query, analysis, scheduler) = (&search.query, &self.analysis, &mut self.scheduler);
        let is_long = scheduler.work >= slice(HEAD_START) || self.delegated_work >= slice(COSTLY_DELEGATION);
        if is_long && !self.waiting.is_empty() && has_left_recursion(cx, analysis) {
            self.outlook = Outlook::Endless;
        }
        while let Some(strategy) = self.waiting.pop_if(|_| scheduler.entries.is_empty() || is_long) {
            let mut setup = search.setup(strategy, analysis);
            if strategy == Strategy::DepthFirst && !self.waiting.is_empty() {
                setup.role = Role::Competing;
            }
            match strategy {
                Strategy::BottomUp(extent) => {
                    let mut run = Run::private(cx, analysis, query, extent, false)?;
                    if strategy == DEMANDED && can_derive_whole(analysis) {
                        run.evaluation.patience = Some(DEMAND_HEAD_START);
                        self.awaits_whole_rival = run.is_restricted();
                    }
                    scheduler.add(strategy, run, 0);
                }
                Strategy::Deepening => {
                    let is_ordered = search.method == Method::TopDown;
                    scheduler.add(strategy, Deepening::new(cx, query, setup, is_ordered, None), 0);
                }
                Strategy::WellFounded => {
                    scheduler.add(strategy, WellFoundedModel::new(cx, analysis, query), 0)
                }
                _ => scheduler.add(strategy, Machine::new(cx, query, setup), 0),
            }
        }
        if self.awaits_whole_rival
            && let Some(demanded) = scheduler.get(DEMANDED)
            && demanded.runner.work() > slice(DEMAND_HEAD_START)
        {
            self.awaits_whole_rival = false;
            if let Some(rival) = WholeRival::new(cx, Task { query, analysis }, false) {
                scheduler.add(Strategy::WholeRival, rival, demanded.weighted_time);
            }
        }
        Ok(())
    }

    /// The runner that goes next, with its weight. The `leader` found the latest answer.
    fn next(&self, cx: &Context, leader: Strategy) -> Option<(usize, u64)> {
        if self.deadline.is_some_and(|deadline| self.scheduler.work >= deadline) {
            return None;
        }
        let most_bytes = self.scheduler.get(Strategy::DepthFirst).map_or(u64::MAX, |first| {
            allowance(cx, first.runner.work() + self.delegated_work, first.runner.bytes())
        });
        let may_run = |entry: &Entry| match (entry.strategy, self.outlook) {
            (Strategy::DepthFirst, _) => true,
            // Allow extra memory for choice points, since this search delegates nothing.
            (Strategy::SldOnly, _) => {
                let extra = self.delegated_work.saturating_mul(8).min(cx.budget.most_bytes() / 4);
                entry.runner.bytes() as u64 <= most_bytes.saturating_add(extra)
            }
            (_, Outlook::Wasteful | Outlook::Endless) => true,
            (_, Outlook::MayEnd) => (entry.runner.bytes() + entry.term_bytes) as u64 <= most_bytes,
        };
        // Bottom-up on demand and its rival split one share.
        let is_split = self.scheduler.get(Strategy::WholeRival).is_some();
        let weight = |strategy| match strategy {
            DEMANDED | Strategy::WholeRival if is_split => 2 * self.outlook.weight(DEMANDED, leader),
            _ => self.outlook.weight(strategy, leader),
        };
        self.scheduler.next(|entry| may_run(entry).then(|| weight(entry.strategy)))
    }

    /// Takes note of how depth-first search is doing.
    fn observe_depth_first(&mut self, search: &Search) {
        let Some(first) = self.scheduler.get(Strategy::DepthFirst) else { return };
        if let Some(machine) = first.runner.top_down() {
            self.outlook = self.outlook.updated(machine, &self.analysis, search.found.len());
        }
        if !matches!(search.method, Method::Fair(_)) {
            return;
        }
        // Delegating goals can cost far more than solving them, so then a search that delegates none joins in.
        let is_costly = |work| work >= slice(COSTLY_DELEGATION);
        if is_costly(first.delegated_work) && !is_costly(self.delegated_work) && !self.analysis.whole.asks {
            self.waiting.push(Strategy::SldOnly);
        }
        self.delegated_work = first.delegated_work;
    }

    fn remove(&mut self, strategy: Strategy) {
        self.scheduler
            .retain(|other| other != strategy && (strategy, other) != (DEMANDED, Strategy::WholeRival));
    }

    /// Removes a runner whose search ended incomplete, and the runners that could do no better.
    fn retire(&mut self, strategy: Strategy, causes: &[Incompleteness]) {
        let is_datalog = self.analysis.whole.is_datalog();
        let may_help = |other: Strategy| match strategy.is_bottom_up() {
            true => !is_datalog,
            false => {
                (other.is_bottom_up() || other == Strategy::Tabling)
                    && causes.contains(&Incompleteness::Depth)
            }
        };
        self.remove(strategy);
        self.scheduler.retain(may_help);
        self.waiting.retain(|&other| may_help(other));
        if !strategy.is_bottom_up() && !is_datalog {
            self.deadline = Some(self.scheduler.work + self.scheduler.work.max(OVERTIME));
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
    ) -> Result<Pulled, EngineError> {
        let end = portfolio.scheduler.work.saturating_add(fuel);
        let wanted = if self.query.is_closed() { 1 } else { wanted };
        let pulled = loop {
            if self.found.len() >= wanted || portfolio.scheduler.work >= end {
                break Pulled::Enough;
            }
            if let Err(stop) = portfolio.admit(cx, self) {
                return Ok(self.stop(stop));
            }
            let leader = self.found_by.last().map_or(Strategy::DepthFirst, |last| last.1);
            let Some(next) = portfolio.next(cx, leader) else { return Ok(Pulled::Ended) };
            let strategy = portfolio.scheduler.entries[next.0].strategy;
            let turn = self.turn(cx, &mut portfolio, next);
            let entries = &mut portfolio.scheduler.entries;
            match turn {
                Ok(Turn::Continues) => {}
                Ok(Turn::Answer(answer)) => self.add(cx.terms.arguments(answer), strategy),
                Ok(Turn::Question(question)) => break Pulled::Question(question),
                Ok(Turn::GaveUp) => portfolio.remove(strategy),
                // No other search can do better.
                Ok(Turn::WellFounded(answers, cause)) => {
                    answers.iter().for_each(|row| self.add(row, strategy));
                    self.incompleteness = Vec::from_iter(cause);
                    return Ok(Pulled::Ended);
                }
                Ok(Turn::Finished) => {
                    let causes = entries[next.0].incompleteness();
                    if causes.is_empty() {
                        self.incompleteness.clear();
                        return Ok(Pulled::Ended);
                    }
                    self.note_looping(cx, entries[0].runner.top_down(), &causes);
                    self.note(&causes);
                    portfolio.retire(strategy, &causes);
                }
                Err(Abort::Error(error)) => return Err(error),
                Err(Abort::Stop(stop)) => {
                    self.note_looping(cx, entries[0].runner.top_down(), &[Incompleteness::Stopped(stop)]);
                    if stop != Stop::Memory || entries.len() == 1 {
                        self.incompleteness.retain(|cause| !matches!(cause, Incompleteness::Stopped(_)));
                        self.note(&entries[0].incompleteness());
                        return Ok(self.stop(stop));
                    }
                    // The whole model goes first, since bottom-up on demand finds the same answers.
                    let rank =
                        |entry: &&Entry| (entry.strategy == Strategy::WholeRival, entry.runner.bytes());
                    let evicted = entries.iter().max_by_key(rank).map_or(strategy, |entry| entry.strategy);
                    portfolio.remove(evicted);
                    if evicted != Strategy::WholeRival {
                        self.note(&[Incompleteness::Stopped(stop)]);
                    }
                }
            }
        };
        self.state = State::Portfolio(portfolio);
        Ok(pulled)
    }

    /// Runs one turn, and takes any answers that it derived bottom-up. A rival that cannot be trusted gives up.
    fn turn(
        &mut self,
        cx: &mut Context,
        portfolio: &mut Portfolio,
        next: (usize, u64),
    ) -> Result<Turn, Abort> {
        let task = Task { query: &self.query, analysis: &portfolio.analysis };
        let turn = portfolio.scheduler.turn(cx, task, next, self.found.bytes());
        self.counts = portfolio.scheduler.counts;
        let entry = &mut portfolio.scheduler.entries[next.0];
        let (strategy, is_error) = (entry.strategy, matches!(turn, Err(Abort::Error(_))));
        let gives_up = match strategy {
            // Errors are for the first search to report. A table, for one, is made apart from its caller, which might
            // have decided what it cannot.
            Strategy::Tabling | Strategy::SldOnly => is_error || !entry.incompleteness().is_empty(),
            // Top-down can answer with a variable, so bottom-up joins it only where the constants stand for all terms.
            DEMANDED => is_error || entry.incompleteness().iter().any(Incompleteness::is_ranged),
            Strategy::WellFounded => is_error,
            _ => false,
        };
        if gives_up {
            return Ok(Turn::GaveUp);
        }
        match (strategy, entry.runner.bottom_up()) {
            (Strategy::WholeRival, Some(run)) if matches!(turn, Ok(Turn::Finished)) => {
                self.take_rows(run, 0, DEMANDED);
            }
            (Strategy::BottomUp(_), Some(run)) => {
                self.take_rows(run, std::mem::replace(&mut portfolio.taken, run.answers().len()), strategy);
            }
            (Strategy::DepthFirst, _) if self.method != Method::TopDown => {
                portfolio.observe_depth_first(self)
            }
            _ => {}
        }
        turn
    }

    fn take_rows(&mut self, run: &Run, first: usize, strategy: Strategy) {
        self.ranging.clone_from(&run.evaluation.ranging);
        (first..run.answers().len()).for_each(|number| self.add(run.answers().row(number), strategy));
    }
}
