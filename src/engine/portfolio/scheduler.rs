//! Stride scheduling (Waldspurger and Weihl): the runner with the least weighted time goes next.
//!
//! Time is counted work and never the clock, so the answers come in the same order on every run.

use super::runner::{Runner, Task, Turn};
use super::{Strategy, WorkCounts};
use crate::engine::bottom_up::Run;
use crate::engine::{Abort, Context, Incompleteness};

#[derive(Default)]
pub struct Scheduler {
    /// In the order in which they joined.
    pub entries: Vec<Entry>,
    /// The work of all its runners, including those that have been removed.
    pub work: u64,
    pub counts: WorkCounts,
}

pub struct Entry {
    pub strategy: Strategy,
    pub runner: Box<dyn Runner>,
    /// The time of each of its turns, multiplied by its weight in that turn.
    pub weighted_time: u64,
    /// The work of the goals that it has delegated to the bottom-up engine.
    pub delegated_work: u64,
    /// The memory of the terms that it has stored, which outlast it.
    pub term_bytes: usize,
}

/// The weighted time of one turn.
const QUANTUM: u64 = 1 << 14;

/// How many steps of compiled code take as long as one step of iterative deepening or tabling.
const INTERPRETED_STEP: u64 = 10;

#[cfg(test)]
thread_local! {
    pub static LONGEST_SLICE: std::cell::Cell<u64> = const { std::cell::Cell::new(u64::MAX) };
}

/// The length of a head start or a turn. Tests shorten them all, so that rivals join on small programs.
pub fn slice(work: u64) -> u64 {
    #[cfg(test)]
    let work = work.min(LONGEST_SLICE.get());
    work
}

impl Scheduler {
    pub fn add(&mut self, strategy: Strategy, runner: impl Runner + 'static, weighted_time: u64) {
        let runner = Box::new(runner);
        self.entries.push(Entry { strategy, runner, weighted_time, delegated_work: 0, term_bytes: 0 });
    }

    pub fn get(&self, strategy: Strategy) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.strategy == strategy)
    }

    /// The state of a bottom-up runner.
    pub fn run_of(&mut self, strategy: Strategy) -> Option<&mut Run> {
        self.entries.iter_mut().find(|entry| entry.strategy == strategy)?.runner.bottom_up()
    }

    pub fn retain(&mut self, keep: impl Fn(Strategy) -> bool) {
        self.entries.retain(|entry| keep(entry.strategy));
    }

    /// The place and the weight of the runner that goes next. A runner's share of the time is inversely proportional to
    /// its weight, and one without a weight must wait.
    pub fn next(&self, weight: impl Fn(&Entry) -> Option<u64>) -> Option<(usize, u64)> {
        let ready = self.entries.iter().enumerate().filter_map(|(at, entry)| Some((at, weight(entry)?)));
        ready.min_by_key(|&(at, _)| self.entries[at].weighted_time)
    }

    /// Gives a turn to the runner that [`next`](Self::next) chose. The caller holds `held_bytes` besides.
    pub fn turn(
        &mut self,
        cx: &mut Context,
        task: Task,
        (at, weight): (usize, u64),
        held_bytes: usize,
    ) -> Result<Turn, Abort> {
        let others = self.entries.iter().enumerate().filter(|&(other, _)| other != at);
        let other_bytes = held_bytes + others.map(|(_, entry)| entry.runner.bytes()).sum::<usize>();
        let is_interpreted = matches!(self.entries[at].strategy, Strategy::Deepening | Strategy::Tabling);
        let (weight, step) = match self.entries.len() {
            1 => (1, 1),
            _ => (weight, if is_interpreted { INTERPRETED_STEP } else { 1 }),
        };
        let entry = &mut self.entries[at];
        let (work, delegated, term_bytes) = (entry.runner.work(), cx.cache.delegated_work, cx.terms.bytes());
        let atoms = entry.runner.bottom_up().map_or(0, |run| run.evaluation.atoms);

        let turn = entry.runner.run(cx, task, slice(QUANTUM).div_ceil(weight * step), other_bytes);

        let (work, delegated) = (entry.runner.work() - work, cx.cache.delegated_work - delegated);
        // Even an idle turn counts, so that no runner can keep the others waiting.
        self.work += work + 1;
        entry.weighted_time += ((work + 1) * step + delegated) * weight;
        entry.delegated_work += delegated;
        entry.term_bytes += cx.terms.bytes().saturating_sub(term_bytes);
        if let Some(run) = entry.runner.bottom_up() {
            self.counts.add_derived(run, atoms);
        } else if entry.strategy == Strategy::Deepening {
            self.counts.deepening_steps += work;
        } else if let Some(machine) = entry.runner.top_down() {
            self.counts.depth_first_steps += work;
            if delegated > 0 {
                self.counts.delegated_goals = machine.handed_goals();
            }
        }
        turn
    }
}

impl Entry {
    pub fn incompleteness(&mut self) -> Vec<Incompleteness> {
        match self.runner.top_down() {
            Some(machine) => machine.incompleteness.clone(),
            None => self.runner.bottom_up().map_or_else(Vec::new, |run| run.incompleteness()),
        }
    }
}
