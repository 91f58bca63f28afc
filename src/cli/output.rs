//! Standard output and standard error: what goes to which, and how it looks.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Stdout, Write};
use std::sync::Arc;

use super::arguments::{Format, When};
use super::meter::Meter;
use crate::outcome::{Outcome, Problem};
use crate::render::{Look, Page, write_text};

pub struct Output {
    out: BufWriter<Stdout>,
    pub format: Format,
    /// Present where standard error is a terminal.
    pub meter: Option<Arc<Meter>>,
    pub is_terminal: bool,
    pub results: Look,
    pub asides: Look,
    /// Whether an error has been shown.
    pub has_failed: bool,
    /// Whether standard output takes no more, as when the reader of a pipe has gone.
    pub is_closed: bool,
}

/// Whether a stream understands escape sequences.
fn is_capable(is_terminal: bool) -> bool {
    is_terminal && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

fn look(format: Format, is_terminal: bool) -> Look {
    let wanted = is_capable(is_terminal) && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let colour = format.color == When::Always || format.color == When::Auto && wanted;
    Look { colour, ascii: format.ascii, folds: is_terminal, ..Look::default() }
}

impl Output {
    pub fn new(format: Format) -> Output {
        colored::control::set_override(true);
        #[cfg(windows)]
        let _ = colored::control::set_virtual_terminal(true);
        let mut output = Output {
            out: BufWriter::with_capacity(1 << 16, io::stdout()),
            format,
            meter: is_capable(io::stderr().is_terminal()).then(Arc::default),
            is_terminal: io::stdout().is_terminal(),
            results: look(format, io::stdout().is_terminal()),
            asides: look(format, io::stderr().is_terminal()),
            has_failed: false,
            is_closed: false,
        };
        output.measure();
        output
    }

    /// Takes the width of the terminal, which may have been resized.
    pub fn measure(&mut self) {
        for (look, terminal) in
            [(&mut self.results, console::Term::stdout()), (&mut self.asides, console::Term::stderr())]
        {
            if let Some((_, columns)) = terminal.is_term().then(|| terminal.size_checked()).flatten() {
                look.width = usize::from(columns).clamp(40, 120);
            }
        }
    }

    pub fn show(&mut self, outcome: &Outcome) {
        let is_error = matches!(outcome, Outcome::Error(_));
        self.has_failed |= matches!(outcome, Outcome::Error(error) if !error.expected);
        if matches!(outcome, Outcome::Notice(_) | Outcome::Warning(_)) || is_error && !self.format.json {
            self.aside(|page| write_text(page, outcome));
        } else if self.format.json {
            self.raw(|out| serde_json::to_writer(&mut *out, outcome).map(|()| writeln!(out))?);
        } else {
            let look = self.results;
            self.raw(|out| {
                let mut page = Page::new(out, look);
                write_text(&mut page, outcome);
                page.finish()
            });
        }
        if self.meter.is_some() {
            self.flush();
        }
    }

    /// Writes to standard error, after all that is waiting for standard output.
    pub fn aside(&mut self, write: impl FnOnce(&mut Page)) {
        self.flush();
        let mut text = Vec::new();
        write(&mut Page::new(&mut text, self.asides));
        // There is nowhere left to say that this failed.
        let _ = io::stderr().write_all(&text);
    }

    pub fn raw(&mut self, write: impl FnOnce(&mut BufWriter<Stdout>) -> io::Result<()>) {
        if let Some(meter) = &self.meter {
            meter.clear();
        }
        if self.is_closed {
            return;
        }
        if let Err(error) = write(&mut self.out) {
            self.is_closed = true;
            if error.kind() != ErrorKind::BrokenPipe {
                self.has_failed = true;
                let problem = Outcome::Error(Problem::new(format!("cannot write the results: {error}")));
                self.aside(|page| write_text(page, &problem));
            }
        }
    }

    pub fn flush(&mut self) {
        self.raw(Write::flush);
    }
}
