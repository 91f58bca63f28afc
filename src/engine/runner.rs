//! The one interface through which proof procedures take turns.

use super::bottom_up::{Relation, Run};
use super::top_down::{Machine, Yield};
use super::{Abort, Context, Incompleteness};

/// A search that can be suspended and resumed.
pub trait Runner {
    /// Runs until something happens or `fuel` is spent. The caller holds `other_bytes` besides.
    fn run(&mut self, cx: &mut Context, fuel: u64, other_bytes: usize) -> Result<Yield, Abort>;

    fn usage(&self) -> Usage;

    fn incompleteness(&self) -> Vec<Incompleteness> {
        self.top_down().map_or_else(Vec::new, |machine| machine.incompleteness.clone())
    }

    /// The answers of a bottom-up runner, which does not yield them one by one.
    fn rows(&self) -> Option<&Relation> {
        None
    }

    fn top_down(&self) -> Option<&Machine> {
        None
    }

    fn bottom_up(&mut self) -> Option<&mut Run> {
        None
    }
}

pub struct Usage {
    /// The steps made, or the rows visited.
    pub work: u64,
    pub bytes: usize,
}

impl Runner for Machine {
    fn run(&mut self, cx: &mut Context, fuel: u64, other_bytes: usize) -> Result<Yield, Abort> {
        Machine::run(self, cx, fuel, other_bytes)
    }

    fn usage(&self) -> Usage {
        Usage { work: self.work(), bytes: self.bytes() }
    }

    fn top_down(&self) -> Option<&Machine> {
        Some(self)
    }
}
