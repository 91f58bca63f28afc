//! The commands: each reads its arguments and gives an action.

pub mod aliases;
pub mod asking;
pub mod assignments;
pub mod check;
pub mod completion;
pub mod diagnosing;
pub mod failed_calls;
mod files;
pub mod help;
pub mod import;
pub mod knowledge;
pub mod practice;
pub mod probabilities;
pub mod proofs;
pub mod reading;
pub mod semantics;
pub mod setting;
pub mod stepping;
pub mod table;
pub mod tracing;
pub mod whynot;

use crate::session::Session;
use crate::session::statement::{Language, Meaning, Medium, Statement};
use crate::syntax::{Parsed, Parser};

/// The language of the toplevel, with every command of the table.
pub struct Commands;

impl Language for Commands {
    fn read(&self, parser: &mut Parser, medium: Medium) -> Parsed<Statement> {
        reading::read(parser, medium)
    }

    fn command(&self, parser: &mut Parser, name: &str) -> Parsed<Meaning> {
        reading::command(parser, name)
    }

    fn is_command(&self, line: &str) -> bool {
        reading::is_command(line)
    }

    fn named_file(&self, command: &str, text: &str) -> Option<String> {
        files::named_file(command, text)
    }
}

/// A session with every command, and no access to files.
impl Default for Session {
    fn default() -> Session {
        Session::new(&Commands, Default::default())
    }
}
