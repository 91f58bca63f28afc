//! The clock that time limits are measured by.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// Gives the time since some fixed moment. The default is the system's clock; a host that has none supplies its own.
#[derive(Clone, Copy)]
pub struct Clock(pub fn() -> Duration);

impl Clock {
    pub fn now(self) -> Duration {
        (self.0)()
    }
}

impl Default for Clock {
    fn default() -> Clock {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        Clock(|| START.elapsed())
    }
}
