//! The order in which cheap propagators run where the numbers are long.

use std::collections::BTreeSet;

use super::solver::Propagator;

/// Queued propagators, taken in the order of their making and then backwards, as a lift serves its floors.
///
/// In a chain of constraints, a queue lets each link start a wave of its own, and a sweep joins them into one. It costs more
/// for each propagator, which counts for little beside arithmetic on long numbers.
#[derive(Clone, Default)]
pub(super) struct Sweep {
    pub queued: BTreeSet<Propagator>,
    place: usize,
    is_rising: bool,
}

impl Sweep {
    pub fn next(&mut self) -> Option<Propagator> {
        let above = self.queued.range(Propagator(self.place + 1)..).next();
        let below = self.queued.range(..=Propagator(self.place)).next_back();
        let next = *if self.is_rising { above.or(below) } else { below.or(above) }?;
        (self.is_rising, self.place) = (next.0 > self.place, next.0);
        self.queued.take(&next)
    }
}
