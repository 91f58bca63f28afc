//! What the reading of a text depends on: where the text comes from, and the operators in force.

use crate::logic::{Defaults, Operators, Roles};

/// The highest priority of an argument, of one part of a body, and of any term.
pub const ARGUMENT: u16 = 999;
pub const CONJUNCT: u16 = 949;
pub const TOP: u16 = 1200;

/// The dialects differ only on a few texts that Prolog and the textbook would take differently.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// The prompt and `.pon` files, where `a <- b ^ c` is a mistake.
    #[default]
    Textbook,
    /// `.pl` files and `read/1`: whatever Prolog reads is read as Prolog does.
    Prolog,
    /// What [`Printer::stored`](super::Printer::stored) wrote. Only the default operators count, and nothing is taken
    /// for a beginner's mistake.
    Stored,
}

#[derive(Clone, Copy)]
pub struct Notation<'a> {
    pub dialect: Dialect,
    pub operators: &'a Operators,
}

impl<'a> Notation<'a> {
    pub fn new(dialect: Dialect, operators: &'a Operators) -> Self {
        Notation {
            dialect,
            operators: if dialect == Dialect::Stored { Operators::DEFAULT } else { operators },
        }
    }

    pub fn roles(self, name: &str) -> Roles {
        let prolog = self.dialect == Dialect::Prolog;
        self.operators.roles(name, if prolog { Defaults::PrologFirst } else { Defaults::TextbookFirst })
    }

    /// Whether an odd use of the symbol `name` is meant, and is no slip from some other notation.
    pub fn trusts(self, name: &str) -> bool {
        self.dialect != Dialect::Textbook || self.operators.is_declared(name)
    }
}
