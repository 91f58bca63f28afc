//! Where outcomes go and replies come from: a terminal, a script, or a program that uses the library.

use std::path::Path;

use crate::kb::KnowledgeBase;
use crate::outcome::{Cited, DebugCommand, Outcome, PortStop, Problem, Question};
use crate::syntax::Printer;

/// How a command ended. Its results have gone to the host.
pub type Done = Result<(), Problem>;

/// A figure to be written to a file.
pub struct Export<'a> {
    pub path: &'a Path,
    pub figure: &'a Outcome,
    /// The clauses to show beside the figure. Empty if the knowledge base is large.
    pub clauses: &'a [Cited],
}

impl Export<'_> {
    /// The most rows that the format draws. The formats for data hold them all.
    pub fn most_rows(&self) -> Option<usize> {
        let extension = self.path.extension()?.to_str()?.to_lowercase();
        (!matches!(extension.as_str(), "csv" | "tsv" | "md" | "json")).then_some(10_000)
    }
}

/// What the user wants of a script that waits before a command.
#[derive(Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum Pace {
    Go,
    /// To the prompt, perhaps to come back.
    Leave,
    Quit,
}

/// What a host that has room for it keeps in view, while the transcript moves on.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "web"), expect(dead_code))]
pub enum InView<'a> {
    /// All of the derivation that is being stepped through, or none once it has ended. Its new steps are shown next.
    Derivation(Option<&'a Outcome>),
    /// The clauses of a lesson or an exercise, which are not the user's own.
    Clauses(&'a KnowledgeBase, Printer<'a>),
}

/// Shows outcomes and supplies replies, so that the session itself never prints or reads.
pub trait Host {
    fn show(&mut self, outcome: &Outcome);

    /// Shows what the user must see even while a script runs silently.
    fn show_always(&mut self, outcome: &Outcome) {
        self.show(outcome);
    }

    fn keep_in_view(&mut self, _view: InView) {}

    /// Each key and what it does, where those are not a terminal's.
    fn keys(&self) -> Option<&'static [(&'static str, &'static str)]> {
        None
    }

    /// Whether a person is reading along, and so wants answers a screenful at a time.
    fn is_terminal(&self) -> bool {
        false
    }

    /// Whether the outcomes go to a program, as JSON, which wants them whole.
    fn is_json(&self) -> bool {
        false
    }

    /// Whether the output has been closed, as when the reader of a pipe exits.
    fn is_closed(&self) -> bool {
        false
    }

    /// Shows a question with the reply that a script has for it, and gives that back.
    fn answered(&mut self, _question: &Question, reply: String) -> String {
        reply
    }

    /// An outcome as a script records it: with no colour, 80 columns wide.
    fn plain_text(&self, _outcome: &Outcome) -> String {
        String::new()
    }

    /// Waits for a key.
    fn pause(&mut self) -> Pace {
        Pace::Go
    }

    /// Whether anyone reads the debugger's ports, and the calls that led to an error. If not, they cost nothing.
    fn shows_ports(&self) -> bool {
        false
    }

    /// Waits for the user's command at a port. Gives `None` where the debugger does not stop.
    fn steer(&mut self, _stop: &PortStop) -> Option<DebugCommand> {
        None
    }

    /// Lets the user edit a file, and returns when that is done.
    fn edit(&mut self, _path: &Path) -> Result<(), Problem> {
        Err(Problem::new("there is no editor here"))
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
