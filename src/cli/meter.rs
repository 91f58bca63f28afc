//! Long work: the line that shows its progress, and Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::engine::Progress;

/// The exit status of a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// A line on standard error, which appears once work has taken a while.
#[derive(Default)]
pub struct Meter(Mutex<Option<(ProgressBar, Duration)>>);

impl Meter {
    pub fn report(&self, progress: Progress, spent: Duration) {
        const PATIENCE: Duration = Duration::from_secs(1);
        const BETWEEN_DRAWINGS: Duration = Duration::from_millis(100);
        if spent < PATIENCE {
            return;
        }
        let Ok(mut shown) = self.0.try_lock() else { return };
        let (bar, drawn) = shown.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{wide_msg}")
                .unwrap_or_else(|_| ProgressStyle::default_spinner());
            (ProgressBar::new_spinner().with_style(style), Duration::ZERO)
        });
        if spent.abs_diff(*drawn) >= BETWEEN_DRAWINGS {
            *drawn = spent;
            let work = match progress {
                Progress::Working => "working".to_owned(),
                Progress::BottomUp { round, atoms } => format!("bottom-up: round {round}, {atoms} atoms"),
                Progress::TopDown { steps } => format!("top-down: {steps} steps"),
            };
            bar.set_message(format!("{work}, {} s (Ctrl-C stops it)", spent.as_secs()));
        }
    }

    pub fn clear(&self) {
        if let Some((bar, _)) = self.0.lock().ok().and_then(|mut shown| shown.take()) {
            bar.finish_and_clear();
        }
    }
}

/// Makes Ctrl-C set `interrupt`. It ends the process only while `is_waiting` for a pipe, or where the work
/// has ignored it for seconds.
pub fn catch_interrupts(interrupt: Arc<AtomicBool>, is_waiting: Arc<AtomicBool>) {
    const IGNORED: Duration = Duration::from_secs(3);
    let mut first = Instant::now();
    // Where no handler can be set, Ctrl-C ends the process, which loses nothing that was kept.
    let _ = ctrlc::set_handler(move || {
        let is_repeat = interrupt.swap(true, Ordering::Relaxed);
        if is_waiting.load(Ordering::Relaxed) || is_repeat && first.elapsed() > IGNORED {
            std::process::exit(INTERRUPTED);
        }
        if !is_repeat {
            first = Instant::now();
        }
    });
}
