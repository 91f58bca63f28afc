//! What a session needs from the program around it.

use std::path::Path;

use super::outcome::{Cited, Question};
use super::{Outcome, Problem};

/// A figure to be written to a file.
pub struct Export<'a> {
    pub path: &'a Path,
    pub figure: &'a Outcome,
    /// The knowledge base as it stands beside the figure: all of a small one, else the clauses cited.
    pub clauses: &'a [Cited],
}

/// Shows outcomes and supplies replies, so that the session itself never prints or reads.
pub trait Host {
    fn show(&mut self, outcome: &Outcome);

    /// Whether a person is reading along, and so wants answers a screenful at a time.
    fn is_terminal(&self) -> bool {
        false
    }

    /// Whether the outcomes go to a program, as JSON, which wants them whole.
    fn is_json(&self) -> bool {
        false
    }

    /// Puts a question, and gives the next line of input; `None` where there is nobody to ask.
    fn ask(&mut self, _question: &Question) -> Option<String> {
        None
    }

    /// The contents of an export, in the format that its path names.
    fn draw(&mut self, _export: &Export) -> Result<String, Problem> {
        Err(Problem::new("there is nothing here to draw with"))
    }
}
