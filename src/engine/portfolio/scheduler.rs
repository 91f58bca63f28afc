//! An algorithm portfolio: one procedure begins alone, and if it runs for long, rivals take turns with it.
//!
//! This is stride scheduling: the runner with the least weighted time goes next. Time is counted work and never the
//! clock, so the answers come in the same order on every run.

use std::rc::Rc;

use super::shares::{Outlook, can_derive_whole, has_left_recursion};
use super::{DEMANDED, Method, Strategy, WorkCounts};
use crate::analysis::ProgramAnalysis;
use crate::engine::bottom_up::{Extent, Run, Storage, WellFoundedModel};
use crate::engine::runner::{Runner, Usage};
use crate::engine::top_down::{Deepening, Machine, Role, Yield};
use crate::engine::{Abort, Context, Incompleteness, Options};
use crate::host::Stop;
use crate::logic::Query;

#[derive(Default)]
pub struct Scheduler {
    pub method: Method,
    pub options: Options,
    pub analysis: Rc<ProgramAnalysis>,
    /// For the bottom-up runs that join.
    pub storage: Storage,
    /// In the order in which they joined.
    pub entries: Vec<Entry>,
    /// A stack of the strategies that have not begun. They join once `work` reaches `head_start`, at `joining_time`.
    pub waiting: Vec<Strategy>,
    pub head_start: u64,
    pub joining_time: u64,
    pub outlook: Outlook,
    /// The work of all the runners, and that of the goals which depth-first search delegated to bottom-up.
    pub work: u64,
    pub delegated_work: u64,
    pub counts: WorkCounts,
}

pub struct Entry {
    pub strategy: Strategy,
    pub runner: Box<dyn Runner>,
    pub usage: Usage,
    /// The time of each of its turns, multiplied by its weight in that turn.
    pub weighted_time: u64,
    /// The memory of the terms that it has stored, which outlast it.
    pub term_bytes: usize,
}

/// The weighted time of one turn.
const QUANTUM: u64 = 1 << 14;
/// How many steps of compiled code take as long as one step of iterative deepening or tabling.
const INTERPRETED_STEP: u64 = 10;
/// The work of delegated goals that makes a search long, however few its own steps.
const COSTLY_DELEGATION: u64 = 1 << 19;
/// The longest first batch of a join, for a bottom-up run that joins others.
const PATIENCE: u64 = 1 << 13;

#[cfg(test)]
thread_local!(pub static LONGEST_SLICE: std::cell::Cell<u64> = const { std::cell::Cell::new(u64::MAX) });

/// The length of a head start or a turn. Tests shorten them all, so that rivals join on small programs.
pub fn slice(work: u64) -> u64 {
    #[cfg(test)]
    let work = work.min(LONGEST_SLICE.get());
    work
}

impl Scheduler {
    pub fn add(&mut self, strategy: Strategy, runner: impl Runner + 'static, weighted_time: u64) {
        let (usage, runner) = (runner.usage(), Box::new(runner));
        self.entries.push(Entry { strategy, runner, usage, weighted_time, term_bytes: 0 });
    }

    pub fn get(&self, strategy: Strategy) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.strategy == strategy)
    }

    pub fn runner(&mut self, strategy: Strategy) -> Option<&mut (dyn Runner + 'static)> {
        Some(&mut *self.entries.iter_mut().find(|entry| entry.strategy == strategy)?.runner)
    }

    /// Removes every other strategy, whether it has begun or not.
    pub fn retain(&mut self, keep: impl Fn(Strategy) -> bool) {
        self.entries.retain(|entry| keep(entry.strategy));
        self.waiting.retain(|&strategy| keep(strategy));
    }

    pub fn remove(&mut self, strategy: Strategy) {
        self.retain(|other| other != strategy && (strategy, other) != (DEMANDED, Strategy::WholeRival));
    }

    /// Starts the runners that are due: the next if none is running, and all once the search has grown long.
    pub fn admit(&mut self, cx: &mut Context, query: &Query) -> Result<(), Stop> {
        let is_long = self.work >= self.head_start || self.delegated_work >= slice(COSTLY_DELEGATION);
        if is_long && !self.waiting.is_empty() && has_left_recursion(cx, &self.analysis) {
            self.outlook = Outlook::Endless;
        }
        while let Some(strategy) = self.waiting.pop_if(|_| self.entries.is_empty() || is_long) {
            let (analysis, time) = (&Rc::clone(&self.analysis), self.joining_time);
            let mut setup = strategy.setup(self.method, self.options, analysis);
            if strategy == Strategy::DepthFirst && !self.waiting.is_empty() {
                setup.role = Role::Competing;
            }
            match strategy {
                Strategy::BottomUp(extent) => {
                    let mut run = Run::new(cx, analysis, query, extent, self.storage)?;
                    if strategy == DEMANDED && can_derive_whole(analysis) {
                        run.evaluation.patience = Some(PATIENCE);
                        self.waiting.extend(run.is_restricted().then_some(Strategy::WholeRival));
                    }
                    self.add(strategy, run, time);
                }
                // If it reaches a limit, the others go on without it.
                Strategy::WholeRival => {
                    if let Ok(mut run) = Run::new(cx, analysis, query, Extent::Whole, self.storage) {
                        run.evaluation.patience = Some(8 * PATIENCE);
                        self.add(strategy, run, time);
                    }
                }
                Strategy::Deepening => {
                    let is_ordered = self.method == Method::TopDown;
                    self.add(strategy, Deepening::new(cx, query, setup, is_ordered, None), time);
                }
                Strategy::WellFounded => self.add(strategy, WellFoundedModel::new(cx, analysis, query), time),
                _ => self.add(strategy, Machine::new(cx, query, setup), time),
            }
        }
        Ok(())
    }

    /// Runs one turn, unless no runner is left. The `leader` found the latest answer, and the caller holds `held_bytes`.
    pub fn turn(
        &mut self,
        cx: &mut Context,
        query: &Query,
        leader: Strategy,
        held_bytes: usize,
    ) -> Option<(Strategy, Result<Yield, Abort>)> {
        let (at, weight) = self.next(cx, leader, held_bytes)?;
        let all_bytes = held_bytes + self.entries.iter().map(|entry| entry.usage.bytes).sum::<usize>();
        let (weight, step) = match self.entries[at].strategy {
            _ if self.entries.len() == 1 => (1, 1),
            Strategy::Deepening | Strategy::Tabling => (weight, INTERPRETED_STEP),
            _ => (weight, 1),
        };
        let Entry { strategy, runner, usage, weighted_time, term_bytes } = &mut self.entries[at];
        let strategy = *strategy;
        let (delegated, old_term_bytes) = (cx.cache.delegated_work, cx.terms.bytes());
        let atoms = runner.bottom_up().map_or(0, |run| run.evaluation.atoms);

        let fuel = slice(QUANTUM).div_ceil(weight * step);
        let mut turn = runner.run(cx, fuel, all_bytes - usage.bytes);
        let is_answered = query.is_closed() && runner.rows().is_some_and(|rows| !rows.is_empty());
        if strategy == Strategy::WholeRival && is_answered {
            turn = turn.and(Ok(Yield::Exhausted));
        }

        let before = std::mem::replace(usage, runner.usage());
        let (work, delegated) = (usage.work - before.work, cx.cache.delegated_work - delegated);
        // Even an idle turn counts, so that no runner can keep the others waiting.
        self.work += work + 1;
        *weighted_time += ((work + 1) * step + delegated) * weight;
        *term_bytes += cx.terms.bytes().saturating_sub(old_term_bytes);
        if let Some(run) = runner.bottom_up() {
            self.counts.add_derived(run, atoms);
        } else if strategy == Strategy::Deepening {
            self.counts.deepening_steps += work;
        } else if let Some(machine) = runner.top_down() {
            self.counts.depth_first_steps += work;
            if delegated > 0 {
                self.counts.delegated_goals = machine.delegated_goals();
                self.count_delegated(delegated);
            }
        }
        if self.gives_up(&self.entries[at], &turn) {
            self.remove(strategy);
            return Some((strategy, Ok(Yield::OutOfFuel)));
        }
        Some((strategy, turn))
    }

    /// Delegating goals can cost far more than solving them. Once it has cost much, a search that delegates none joins.
    fn count_delegated(&mut self, work: u64) {
        if matches!(self.method, Method::Fair(_)) {
            let was_cheap = self.delegated_work < slice(COSTLY_DELEGATION);
            self.delegated_work += work;
            if was_cheap && self.delegated_work >= slice(COSTLY_DELEGATION) && !self.analysis.whole.asks {
                self.waiting.push(Strategy::SldOnly);
            }
        }
    }

    /// Errors and undecided goals are for the first runner to report, so a rival that meets one gives up. A table, for
    /// one, is made apart from its caller, which might have decided the goal.
    fn gives_up(&self, Entry { strategy, runner, .. }: &Entry, turn: &Result<Yield, Abort>) -> bool {
        let is_exhausted = matches!(turn, Ok(Yield::Exhausted));
        let is_unsure = match *strategy {
            Strategy::Tabling | Strategy::SldOnly => !runner.incompleteness().is_empty(),
            Strategy::WholeRival => is_exhausted && !runner.incompleteness().is_empty(),
            Strategy::WellFounded => is_exhausted && runner.rows().is_none(),
            // Top-down can answer with a variable, so bottom-up joins it only where the constants stand for all terms.
            DEMANDED if self.method != Method::Demand => {
                runner.incompleteness().iter().any(Incompleteness::is_ranged)
            }
            _ => return false,
        };
        is_unsure || matches!(turn, Err(Abort::Error(_)))
    }

    /// Frees memory by removing a runner, unless it is the last. It prefers one whose answers another is sure to find.
    pub fn evict(&mut self) -> Option<Strategy> {
        let is_spare = |strategy| {
            strategy == Strategy::WholeRival || (strategy, self.method) == (Strategy::SldOnly, Method::Demand)
        };
        let largest = self.entries.iter().max_by_key(|entry| (is_spare(entry.strategy), entry.usage.bytes));
        largest
            .filter(|_| self.entries.len() > 1)
            .map(|entry| entry.strategy)
            .inspect(|&strategy| self.remove(strategy))
    }
}
