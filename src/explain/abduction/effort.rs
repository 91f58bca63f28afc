//! A bound on work that may be exponential. It counts operations, so it cuts at the same place on every run.

use crate::host::{Budget, Stop};

/// How many operations pass between two looks at the clock.
const BETWEEN_POLLS: usize = 1 << 16;

/// Why not all sets were found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    Effort,
    Stopped(Stop),
}

pub struct Effort {
    budget: Budget,
    spent: usize,
    next_poll: usize,
    /// Absent while the work is to go on for as long as the budget lasts.
    pub allowed: Option<usize>,
    /// The memory that the work holds.
    pub bytes: usize,
}

impl Effort {
    pub fn new(budget: &Budget) -> Effort {
        Effort { budget: budget.clone(), spent: 0, next_poll: BETWEEN_POLLS, allowed: None, bytes: 0 }
    }

    #[inline]
    pub fn spend(&mut self, operations: usize) -> Result<(), Cut> {
        self.spent += operations;
        if self.spent < self.next_poll {
            return Ok(());
        }
        self.next_poll = self.spent + BETWEEN_POLLS;
        self.budget.check(self.bytes).map_err(Cut::Stopped)?;
        if self.allowed.is_some_and(|most| self.spent > most) { Err(Cut::Effort) } else { Ok(()) }
    }
}
