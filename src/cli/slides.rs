//! What a script has shown at each of its pauses, so that a presenter can go back.
//!
//! Going back only shows an earlier screen again. No command is undone, and none runs twice.

use std::io;

use console::{Key, Term};

use crate::outcome::{Outcome, Pace};
use crate::render::{Look, Style, text_of, write_text};

/// The most bytes that are kept of what one command shows.
const LONGEST: usize = 1 << 16;

/// The last of them is the one being written. There is none until a script's first narration or command.
#[derive(Default)]
pub struct Slides(Vec<String>);

impl Slides {
    pub fn note(&mut self, outcome: &Outcome, look: Look) {
        if self.0.is_empty() && matches!(outcome, Outcome::Narration { .. } | Outcome::Input { .. }) {
            self.0.push(String::new());
        }
        if let Some(slide) = self.0.last_mut().filter(|slide| slide.len() < LONGEST) {
            slide.extend([&text_of(look, |page| write_text(page, outcome)), "\n"]);
        }
    }

    /// Waits for a key that runs the next command or leaves, and moves among the earlier screens meanwhile.
    pub fn pause(&mut self, terminal: &Term, look: Look) -> io::Result<Pace> {
        let (latest, mut shown) = (self.0.len(), self.0.len());
        let pace = loop {
            let forward = if shown < latest { "forward" } else { "run it" };
            let keys = format!("[Enter: {forward}   Left: back   p: prompt   q: quit]");
            terminal.write_str(&look.paint(Style::Aside, &keys))?;
            let key = terminal.read_key_raw();
            terminal.clear_line()?;
            shown = match key? {
                Key::Char('p' | 'P' | ':') | Key::Escape | Key::CtrlC => break Pace::Leave,
                Key::Char('q' | 'Q' | '\u{4}') => break Pace::Quit,
                Key::ArrowLeft | Key::ArrowUp | Key::PageUp | Key::Backspace if shown <= 1 => continue,
                Key::ArrowLeft | Key::ArrowUp | Key::PageUp | Key::Backspace => shown - 1,
                _ if shown < latest => shown + 1,
                _ => break Pace::Go,
            };
            self.redraw(terminal, shown)?;
        };
        if shown < latest && pace == Pace::Leave {
            self.redraw(terminal, latest)?;
        }
        self.0.push(String::new());
        Ok(pace)
    }

    /// The screen as it was after the first `count` slides.
    fn redraw(&self, terminal: &Term, count: usize) -> io::Result<()> {
        let lines: Vec<&str> = self.0[..count].iter().flat_map(|slide| slide.lines()).collect();
        terminal.clear_screen()?;
        let first = lines.len().saturating_sub(terminal.size().0.into());
        lines[first..].iter().try_for_each(|line| terminal.write_line(line))
    }
}
