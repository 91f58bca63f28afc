//! The line editor.

use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config, Editor};

use super::completion::Helper;
use super::places;
use crate::commands::reading;
use crate::outcome::Problem;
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
        editor.set_helper(Some(Helper::new(look)));
        let history = places::history();
        // The first run has no history, and a damaged one is no reason not to start.
        let _ = history.as_ref().map(|path| editor.load_history(path));
        Ok(Terminal { editor, history })
    }

    pub fn line(&mut self, prompt: &str) -> Result<Typed, Problem> {
        loop {
            return match self.editor.readline(prompt) {
                Ok(line) => Ok(Typed::Text(line.replace("\r\n", "\n").replace('\r', "\n"))),
                Err(ReadlineError::Interrupted) => Ok(Typed::Cancelled),
                Err(ReadlineError::Eof) => Ok(Typed::End),
                // Bytes that are not UTF-8.
                Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => continue,
                Err(error) => Err(broken(error)),
            };
        }
    }

    /// Reads lines until the statement is complete, or until an empty line is typed.
    pub fn statement(&mut self, session: &Session, prompt: &str) -> Result<Typed, Problem> {
        if let Some(helper) = self.editor.helper_mut() {
            helper.learn(session);
        }
        let mut text = match self.line(prompt)? {
            Typed::Text(text) => text,
            other => return Ok(other),
        };
        let continuation = format!("{:>1$}", "...> ", prompt.chars().count());
        while reading::is_incomplete(&text) {
            match self.line(&continuation)? {
                Typed::Text(line) if !line.trim().is_empty() || reading::ends_in_comment(&text) => {
                    text.extend(["\n", &line])
                }
                Typed::Cancelled => {
                    self.remember(&text);
                    return Ok(Typed::Cancelled);
                }
                _ => break,
            }
        }
        self.remember(&text);
        Ok(Typed::Text(text))
    }

    fn remember(&mut self, text: &str) {
        const LONGEST: usize = 20_000;
        if text.len() < LONGEST && self.editor.add_history_entry(text.trim_end()).unwrap_or(false) {
            // History is a convenience: work goes on where it cannot be written.
            let _ = self.history.as_ref().map(|path| self.editor.append_history(path));
        }
    }
}
