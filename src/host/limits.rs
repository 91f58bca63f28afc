//! What ends a search that would not end by itself.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use super::Bytes;

/// `None` lifts a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub time: Option<Duration>,
    pub memory: Option<Bytes>,
    /// The height of a proof tree.
    pub depth: Option<usize>,
}

impl Default for Limits {
    fn default() -> Self {
        // With 32-bit addresses, as in the page, a table that has reached 1 GB cannot double.
        let memory = Bytes(if usize::BITS > 32 { 2 << 30 } else { 1 << 30 });
        Limits { time: Some(Duration::from_secs(10)), memory: Some(memory), depth: Some(1_000_000) }
    }
}

/// Why work was broken off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Time,
    Memory,
    Interrupted,
}

/// How far long work has come.
#[derive(Clone, Copy, Debug, Default, derive_more::Display)]
pub enum Progress {
    #[default]
    #[display("working")]
    Working,
    #[display("bottom-up: round {round}, {atoms} atoms")]
    BottomUp { round: usize, atoms: usize },
    #[display("top-down: {steps} steps")]
    TopDown { steps: u64 },
}

/// Gives the time since some fixed moment. The default is the system's clock; a host that has none supplies its own.
#[derive(Clone, Copy)]
pub struct Clock(pub fn() -> Duration);

impl Default for Clock {
    #[cfg(not(all(feature = "web", target_family = "wasm")))]
    fn default() -> Clock {
        use std::sync::LazyLock;
        use std::time::Instant;

        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        Clock(|| START.elapsed())
    }

    #[cfg(all(feature = "web", target_family = "wasm"))]
    fn default() -> Clock {
        Clock(|| Duration::try_from_secs_f64(super::worker::now() / 1000.0).unwrap_or_default())
    }
}

/// The time since the start of 1970. Unlike a [`Clock`], it may be set back.
pub fn unix_time() -> Duration {
    #[cfg(not(all(feature = "web", target_family = "wasm")))]
    return std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
    #[cfg(all(feature = "web", target_family = "wasm"))]
    return Duration::try_from_secs_f64(super::worker::date() / 1000.0).unwrap_or_default();
}

/// The link between running work and whoever waits for it.
#[derive(Clone, Default)]
pub struct Watch {
    pub clock: Clock,
    /// Set from any thread to stop the work.
    pub interrupt: Arc<AtomicBool>,
    /// Called often, with the time spent so far.
    pub progress: Option<Arc<dyn Fn(Progress, Duration) + Send + Sync>>,
    /// The microseconds that count towards no time limit.
    pub paused: Arc<AtomicU64>,
}

impl Watch {
    /// The time on a clock that stands still during pauses.
    fn now(&self) -> Duration {
        self.clock.0().saturating_sub(Duration::from_micros(self.paused.load(Ordering::Relaxed)))
    }

    /// Stops the clock of every budget for as long as `wait` takes. Pauses may nest.
    pub fn pausing<T>(&self, wait: impl FnOnce() -> T) -> T {
        let (before, began) = (self.paused.load(Ordering::Relaxed), self.clock.0());
        let result = wait();
        self.paused
            .store(before + self.clock.0().saturating_sub(began).as_micros() as u64, Ordering::Relaxed);
        result
    }
}

/// The limits of one piece of work, counted from when it began.
#[derive(Clone)]
pub struct Budget {
    pub limits: Limits,
    watch: Watch,
    began: Duration,
}

/// One that never ends.
impl Default for Budget {
    fn default() -> Budget {
        let limits = Limits { time: None, memory: None, depth: None };
        Budget { limits, watch: Watch::default(), began: Duration::ZERO }
    }
}

impl Budget {
    pub fn new(limits: Limits, watch: Watch) -> Budget {
        Budget { limits, began: watch.now(), watch }
    }

    /// Becomes a copy of `other` that reports no progress. That is quick where it is one already.
    ///
    /// In the page a report waits for a reply, which nothing that the emulator calls may do: see `src/web/build`.
    #[inline]
    pub fn follow(&mut self, other: &Budget) {
        (self.limits, self.began) = (other.limits, other.began);
        if !Arc::ptr_eq(&self.watch.paused, &other.watch.paused) {
            self.watch = Watch { progress: None, ..other.watch.clone() };
        }
    }

    fn spent(&self) -> Duration {
        self.watch.now().saturating_sub(self.began)
    }

    /// The same budget for work that is sure to end, and so needs no time limit.
    pub fn untimed(&self) -> Budget {
        Budget { limits: Limits { time: None, ..self.limits }, ..self.clone() }
    }

    /// The same limits, counted from now.
    pub fn renewed(&self) -> Budget {
        Budget::new(self.limits, self.watch.clone())
    }

    /// The same budget, but it ends once one of so many `parts` of its time has passed from now.
    pub fn share(&self, parts: u32) -> Budget {
        let time = self.limits.time.map(|all| all.min(self.spent().saturating_add(all / parts)));
        Budget { limits: Limits { time, ..self.limits }, ..self.clone() }
    }

    /// The most that work may count as holding. The margin is for the spare capacity of growing tables.
    pub fn most_bytes(&self) -> u64 {
        self.limits.memory.map_or(u64::MAX, |most| most.0 / 3 * 2)
    }

    /// Whether work that now holds `bytes` may go on. It reads the clock, so inner loops call it sparingly.
    pub fn check(&self, bytes: usize) -> Result<(), Stop> {
        self.report(bytes, Progress::Working)
    }

    pub fn report(&self, bytes: usize, progress: Progress) -> Result<(), Stop> {
        let spent = self.spent();
        if let Some(report) = &self.watch.progress {
            report(progress, spent);
        }
        if self.watch.interrupt.load(Ordering::Relaxed) {
            Err(Stop::Interrupted)
        } else if bytes as u64 > self.most_bytes() {
            Err(Stop::Memory)
        } else if self.limits.time.is_some_and(|most| spent > most) {
            Err(Stop::Time)
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_limit_follows_the_clock_that_the_host_supplies() {
        static SECONDS: AtomicU64 = AtomicU64::new(100);
        let clock = Clock(|| Duration::from_secs(SECONDS.load(Ordering::Relaxed)));
        let budget = Budget::new(Limits::default(), Watch { clock, ..Watch::default() });
        assert_eq!(budget.check(0), Ok(()));
        SECONDS.store(111, Ordering::Relaxed);
        assert_eq!((budget.check(0), budget.renewed().check(0)), (Err(Stop::Time), Ok(())));
    }

    #[test]
    fn a_pause_neither_counts_nor_renews_the_time() {
        static SECONDS: AtomicU64 = AtomicU64::new(0);
        let clock = Clock(|| Duration::from_secs(SECONDS.load(Ordering::Relaxed)));
        let (watch, pass) =
            (Watch { clock, ..Watch::default() }, |n| _ = SECONDS.fetch_add(n, Ordering::Relaxed));
        let budget = Budget::new(Limits::default(), watch.clone());
        pass(6);
        watch.pausing(|| (pass(100), watch.pausing(|| pass(100))));
        assert_eq!(budget.check(0), Ok(()));
        pass(6);
        assert_eq!(budget.check(0), Err(Stop::Time));
    }
}
