//! Counts small pieces of work, and consults the budget once for many of them.

use super::{Budget, Stop};

const BETWEEN_CHECKS: usize = 4096;

pub struct Meter {
    budget: Budget,
    spent: usize,
    checked: usize,
    /// A bound on the work itself, which cuts it at the same place on every machine.
    pub allowance: Option<usize>,
    /// The memory that the work holds.
    pub bytes: usize,
}

/// Why metered work was cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cutoff {
    Allowance,
    Stopped(Stop),
}

impl Meter {
    pub fn new(budget: Budget) -> Meter {
        Meter { budget, spent: 0, checked: 0, allowance: None, bytes: 0 }
    }

    /// A new meter on the same budget.
    pub fn limited_to(&self, allowance: usize) -> Meter {
        Meter { allowance: Some(allowance), ..Meter::new(self.budget.clone()) }
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Cutoff> {
        self.spent = self.spent.saturating_add(work);
        if self.spent - self.checked < BETWEEN_CHECKS {
            return Ok(());
        }
        self.checked = self.spent;
        self.budget.check(self.bytes).map_err(Cutoff::Stopped)?;
        if self.allowance.is_some_and(|most| self.spent > most) { Err(Cutoff::Allowance) } else { Ok(()) }
    }

    /// To be asked before the work takes so many more `bytes`.
    pub fn reserve(&mut self, bytes: usize) -> Result<(), Cutoff> {
        self.budget.check(self.bytes.saturating_add(bytes)).map_err(Cutoff::Stopped)?;
        self.bytes = self.bytes.saturating_add(bytes);
        Ok(())
    }

    /// As [`spend`](Self::spend), but `bytes` measures the memory when a check is due, and a spent allowance counts as the time limit.
    #[inline]
    pub fn spend_holding(&mut self, work: usize, bytes: impl FnOnce() -> usize) -> Result<(), Stop> {
        if self.spent.saturating_add(work) - self.checked >= BETWEEN_CHECKS {
            self.bytes = bytes();
        }
        self.spend(work).map_err(|cutoff| if let Cutoff::Stopped(stop) = cutoff { stop } else { Stop::Time })
    }
}
