//! The line editor.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config, Editor};

use super::completion::Helper;
use super::meter::Activity;
use super::output::Output;
use super::places;
use crate::commands::reading;
use crate::host::{INTERRUPT, wait_for_input};
use crate::outcome::{Outcome, Problem};
use crate::render::Look;
use crate::session::Session;

const HISTORY_LINES: usize = 10_000;

pub struct Terminal {
    editor: Editor<Helper, FileHistory>,
    history: Option<PathBuf>,
}

pub enum Typed {
    Text(String),
    /// Ctrl-C.
    Cancelled,
    /// Ctrl-D.
    End,
}

fn broken(error: ReadlineError) -> Problem {
    Problem::new(format!("cannot read from the terminal: {error}"))
}

/// Whether the terminal is one on which lines cannot be edited.
fn is_dumb() -> bool {
    std::env::var("TERM")
        .is_ok_and(|term| matches!(term.to_lowercase().as_str(), "dumb" | "cons25" | "emacs"))
}

/// Reads a line with no editing. The line editor would write the prompt to standard output, even if that is a file.
fn plain_line(prompt: &str) -> rustyline::Result<String> {
    let mut screen: Box<dyn Write> =
        if io::stdout().is_terminal() { Box::new(io::stdout()) } else { Box::new(io::stderr()) };
    write!(screen, "{prompt}").and_then(|()| screen.flush())?;
    let mut line = String::new();
    let ending = match wait_for_input(&io::stdin()) {
        Err(_) => ReadlineError::Interrupted,
        Ok(()) if io::stdin().read_line(&mut line)? == 0 => ReadlineError::Eof,
        Ok(()) => return Ok(line.trim_end_matches(['\r', '\n']).to_owned()),
    };
    writeln!(screen)?;
    Err(ending)
}

impl Terminal {
    /// `is_redirected` where standard output is not the terminal, so that the prompt must be written to the terminal directly.
    pub fn new(look: Look, is_redirected: bool) -> Result<Terminal, Problem> {
        let config = Config::builder()
            .max_history_size(HISTORY_LINES)
            .map_err(broken)?
            .completion_type(CompletionType::List)
            .completion_show_all_if_ambiguous(true)
            .color_mode(if look.colour { ColorMode::Forced } else { ColorMode::Disabled })
            .behavior(if is_redirected { Behavior::PreferTerm } else { Behavior::Stdio });
        let mut editor = Editor::with_config(config.build()).map_err(broken)?;
        editor.set_helper(Some(Helper { look, vocabulary: Default::default() }));
        let history = places::history();
        // The first run has no history, and a damaged one is no reason not to start.
        let _ = history.as_ref().map(|path| editor.load_history(path));
        Ok(Terminal { editor, history })
    }

    pub fn line(&mut self, prompt: &str, output: &mut Output) -> Result<Typed, Problem> {
        loop {
            INTERRUPT.store(false, Ordering::Relaxed);
            let line = Activity::WaitingForUser
                .during(|| if is_dumb() { plain_line(prompt) } else { self.editor.readline(prompt) });
            INTERRUPT.store(false, Ordering::Relaxed);
            match line {
                Ok(line) => return Ok(Typed::Text(line.replace("\r\n", "\n").replace('\r', "\n"))),
                Err(ReadlineError::Interrupted) => return Ok(Typed::Cancelled),
                Err(ReadlineError::Eof) => return Ok(Typed::End),
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    let warning = Problem::new("that line is not in UTF-8, so it was dropped");
                    output.show(&Outcome::Warning(
                        warning.hint("set the terminal's encoding to UTF-8, and type the whole line again"),
                    ));
                }
                Err(error) => return Err(broken(error)),
            }
        }
    }

    /// Reads lines until the statement is complete, or until an empty line is typed.
    pub fn statement(
        &mut self,
        session: &mut Session,
        prompt: &str,
        output: &mut Output,
    ) -> Result<Typed, Problem> {
        if let Some(helper) = self.editor.helper_mut() {
            helper.vocabulary.learn(session);
        }
        let mut text = match self.line(prompt, output)? {
            Typed::Text(text) => text,
            other => return Ok(other),
        };
        let mut is_cancelled = Ok(false);
        reading::finish_typed(session, &mut text, prompt, |prompt| match self.line(prompt, output) {
            Ok(Typed::Text(line)) => Some(line),
            other => {
                is_cancelled = other.map(|typed| matches!(typed, Typed::Cancelled));
                None
            }
        });
        self.remember(&text);
        Ok(if is_cancelled? { Typed::Cancelled } else { Typed::Text(text) })
    }

    fn remember(&mut self, text: &str) {
        const LONGEST: usize = 20_000;
        if text.len() < LONGEST && self.editor.add_history_entry(text.trim_end()).unwrap_or(false) {
            // History is a convenience: work goes on where it cannot be written.
            let _ = self.history.as_ref().map(|path| self.editor.append_history(path));
        }
    }
}
