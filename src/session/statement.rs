//! Statements, as a session runs them.

use super::Session;
use super::directives::Directive;
use crate::kb::ClauseNumber;
use crate::logic::Clause;
use crate::outcome::{Done, Host};
use crate::syntax::{Declared, Ending, Parsed, Parser, Span, SyntaxError};

/// How statements are read. A session is handed this, so that it need not know which commands there are.
pub trait Language {
    /// Reads the next statement. After an error, the parser stands at the one after it.
    fn read(&self, parser: &mut Parser, medium: Medium) -> Parsed<Statement>;

    /// Reads the arguments of the command `name`.
    fn command(&self, parser: &mut Parser, name: &str) -> Parsed<Meaning>;

    /// Whether `line` begins with a colon and the name of a command.
    fn is_command(&self, line: &str) -> bool;

    /// The file that the text of a command names, if it names one.
    fn named_file(&self, command: &str, text: &str) -> Option<String>;
}

/// A command with its arguments read, ready to run. A whole file is read before any of it runs.
pub type Action = Box<dyn FnOnce(&mut Session, &mut dyn Host) -> Done>;

/// Where a text comes from, which decides a few points of its syntax.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    /// One line at the prompt, and the lines that complete it.
    Typed,
    /// Many statements pasted at the prompt, where a fact needs no period.
    Pasted,
    /// The prompt `?- `, where what would be a fact is a query.
    Goals,
    File,
}

pub enum Meaning {
    /// `bare` where it has no `tell`.
    Clause {
        clause: Clause,
        bare: bool,
    },
    /// Clauses as a slide has them: one with its number, or a set.
    Clauses(Option<ClauseNumber>, Vec<Clause>),
    Declare(Declared, Vec<Clause>),
    /// A command's name, and what it is to do.
    Command(&'static str, Action),
    /// One that ends but cannot be read merits only a warning.
    Directive(Parsed<Directive>),
    /// AILog's `create_nogoods`.
    Nothing,
}

impl Meaning {
    /// The clauses that it tells.
    pub fn clauses(&self) -> &[Clause] {
        match self {
            Meaning::Clause { clause, .. } => std::slice::from_ref(clause),
            Meaning::Clauses(_, clauses) => clauses,
            _ => &[],
        }
    }
}

pub struct Statement {
    pub meaning: Meaning,
    pub span: Span,
    pub ending: Ending,
    /// How a file spells it, where that is not how it was typed.
    pub respelled: Option<String>,
    pub warnings: Vec<SyntaxError>,
}
