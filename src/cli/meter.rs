//! The progress line of a long search, and the handling of Ctrl-C.

use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use console::Term;

use crate::host::{INTERRUPT, Progress};

/// The exit status of a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// What the program is doing, which decides what Ctrl-C means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Activity {
    Working,
    WaitingForPipe,
    /// At the prompt, or while an editor is open.
    WaitingForUser,
}

static ACTIVITY: AtomicU8 = AtomicU8::new(Activity::Working as u8);

impl Activity {
    pub fn during<T>(self, work: impl FnOnce() -> T) -> T {
        let before = ACTIVITY.swap(self as u8, Ordering::Relaxed);
        let result = work();
        ACTIVITY.store(before, Ordering::Relaxed);
        result
    }

    fn is_current(self) -> bool {
        ACTIVITY.load(Ordering::Relaxed) == self as u8
    }
}

/// A line on standard error, which appears once work has taken a while. It holds when it was last drawn.
/// The progress line is not essential, so a failure to draw it is ignored.
#[derive(Default)]
pub struct Meter(Mutex<Option<Duration>>);

impl Meter {
    pub fn report(&self, progress: Progress, spent: Duration) {
        const PATIENCE: Duration = Duration::from_secs(1);
        const BETWEEN_DRAWINGS: Duration = Duration::from_millis(100);
        if spent < PATIENCE {
            return;
        }
        let Ok(mut drawn) = self.0.try_lock() else { return };
        if drawn.is_none_or(|drawn| spent.abs_diff(drawn) >= BETWEEN_DRAWINGS) {
            *drawn = Some(spent);
            let (terminal, text) =
                (Term::stderr(), format!("{progress}, {} s (Ctrl-C stops it)", spent.as_secs()));
            // The terminal's echo of Ctrl-C must fit on the line too.
            let room = usize::from(terminal.size().1).saturating_sub(4);
            let _ = terminal.clear_line().and_then(|()| terminal.write_str(&text[..room.min(text.len())]));
        }
    }

    pub fn clear(&self) {
        if self.0.lock().is_ok_and(|mut drawn| drawn.take().is_some()) {
            let _ = Term::stderr().clear_line();
        }
    }
}

/// Makes Ctrl-C set [`INTERRUPT`]. It ends the process only while it waits for a pipe, or where the work
/// has ignored it for seconds.
pub fn catch_interrupts(meter: Option<Arc<Meter>>) {
    const IGNORED: Duration = Duration::from_secs(3);
    let mut first = Instant::now();
    // Where no handler can be set, Ctrl-C ends the process, which loses nothing that was kept.
    let _ = ctrlc::set_handler(move || {
        // The terminal has echoed the key, so the line needs clearing.
        if let Some(Ok(mut drawn)) = meter.as_ref().map(|meter| meter.0.lock()) {
            drawn.get_or_insert_default();
        }
        let is_repeat = INTERRUPT.swap(true, Ordering::Relaxed) && Activity::Working.is_current();
        if Activity::WaitingForPipe.is_current() || is_repeat && first.elapsed() > IGNORED {
            std::process::exit(INTERRUPTED);
        }
        if !is_repeat {
            first = Instant::now();
        }
    });
}
