//! From bytes to text to statements, with spans; and from terms back to text.

mod arguments;
mod clause;
pub mod decode;
mod error;
mod hints;
pub mod lexer;
mod operators;
mod parser;
mod print;
mod quick;
mod reader;
mod spelling;
pub mod table;
#[cfg(test)]
mod tests;

pub use error::{ErrorKind, Place, Source, Span, SyntaxError};
pub use parser::{Parsed, Parser};
pub use print::{Printer, abbreviate, escape_controls, name_to_source, quote, to_ascii};
pub use reader::{Declared, Ending, Opening};
pub use spelling::is_line_end;
