//! Which clause a search that does not end keeps coming back to, found as a profiler would find it.

use std::collections::VecDeque;

use super::machine::{Machine, Next};
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::Terms;

#[derive(Default)]
pub struct Samples {
    /// The user's clauses that were running at each of the latest samples, innermost first.
    latest: VecDeque<Vec<ClauseId>>,
    polls: u32,
    /// The clause in which a branch first reached the depth limit.
    cut_off: Option<ClauseId>,
}

const POLLS_APART: u32 = 8;
const KEPT: usize = 16;
const MOST_CALLERS: usize = 32;

impl Machine {
    fn running_clauses(&self) -> Vec<ClauseId> {
        // Compiled code leaves a stale list behind.
        let first = if let Next::Goals = self.next { self.goal(self.goals) } else { None };
        let goals = std::iter::successors(first, |goal| self.goal(goal.next));
        let callers = self.callers();
        let sites =
            [self.caller].into_iter().chain(goals.map(|goal| goal.site)).chain(callers).take(MOST_CALLERS);
        sites.filter_map(|site| self.program.sites[site].clause).filter(|id| !id.is_library()).collect()
    }

    pub(super) fn sample(&mut self, is_last: bool) {
        self.samples.polls = (self.samples.polls + 1) % POLLS_APART;
        if self.samples.polls == 0 || is_last {
            self.samples.latest.truncate(KEPT - 1);
            self.samples.latest.push_front(self.running_clauses());
        }
    }

    pub(super) fn note_cut_off(&mut self) {
        if self.samples.cut_off.is_none() {
            self.samples.cut_off = self.running_clauses().first().copied();
        }
    }

    /// The innermost clause whose predicate was running in the most samples.
    pub fn looping_clause(&self, kb: &KnowledgeBase, terms: &Terms) -> Option<ClauseId> {
        let predicate = |id: ClauseId| terms.functor(kb.clause(id).head);
        let count = |&id: &ClauseId| {
            self.samples
                .latest
                .iter()
                .filter(|sample| sample.iter().any(|&other| predicate(other) == predicate(id)))
                .count()
        };
        self.samples.cut_off.or_else(|| self.samples.latest.iter().flatten().copied().rev().max_by_key(count))
    }
}
