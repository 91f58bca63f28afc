//! Counts small pieces of work, and consults the budget once for many of them.

use crate::host::{Budget, Stop};

const BETWEEN_CHECKS: usize = 4096;

pub struct Meter {
    budget: Budget,
    spent: usize,
    checked: usize,
    /// A bound on the work itself, for optional results that must be the same on every machine.
    allowance: usize,
}

impl Meter {
    pub fn new(budget: Budget) -> Meter {
        Meter { budget, spent: 0, checked: 0, allowance: usize::MAX }
    }

    /// A meter on the same budget that also stops, as if out of time, after `allowance` pieces of work.
    pub fn limited_to(&self, allowance: usize) -> Meter {
        Meter { allowance, ..Meter::new(self.budget.clone()) }
    }

    /// Records `work`; `bytes` gives the memory now held.
    #[inline]
    pub fn spend(&mut self, work: usize, bytes: impl FnOnce() -> usize) -> Result<(), Stop> {
        self.spent = self.spent.saturating_add(work);
        if self.spent - self.checked < BETWEEN_CHECKS {
            return Ok(());
        }
        self.checked = self.spent;
        self.budget.check(bytes())?;
        if self.spent > self.allowance { Err(Stop::Time) } else { Ok(()) }
    }
}
