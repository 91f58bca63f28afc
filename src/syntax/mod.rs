//! From bytes to text to statements, with spans; and from terms back to text.

mod arguments;
mod body;
mod choices;
mod clause;
mod database;
pub mod decode;
mod dialect;
mod error;
mod grammar;
mod hints;
mod left_out;
pub mod lexer;
mod matching_rules;
mod numbers;
mod operand;
mod parser;
mod print;
mod prolog;
mod quick;
mod quoting;
mod reader;
mod sharing;
mod slides;
mod spelling;
pub mod table;
#[cfg(test)]
mod tests;
mod writer;

pub use database::{body_as_prolog, can_head_clause, clause_of_term, respelled_body};
pub use dialect::{ARGUMENT, Dialect, TOP};
pub use error::{ErrorKind, Place, Source, Span, SyntaxError};
pub use grammar::{Grammar, GrammarError};
pub use hints::NEEDS_CLPFD;
pub use hints::hint_for_prolog;
pub use left_out::head_names;
pub use numbers::read_number;
pub use parser::{Parsed, Parser};
pub use print::Printer;
pub use prolog::{NamedTerm, Reading, read_term};
pub use quoting::{
    Style, abbreviate, escape_controls, is_alphanumeric, is_identifier, is_symbol, name_to_source, to_ascii,
};
pub use reader::{Declared, Ending, Opening};
pub use sharing::{read_kept, write_for_file, write_kept};
pub use slides::Turnstile;
#[cfg(feature = "marking")]
pub use spelling::composed;
pub use spelling::is_line_end;
pub use writer::{Node, Position, TooLong, Tree, WriteOptions, Writer};
