//! The apostrophe by which spreadsheets mark a cell as text. `:export` adds it, and `:import` takes it off.

pub use super::number::{is_code, is_number};
pub use crate::syntax::lexer::is_blank;
use crate::syntax::spelling;

/// Whether `:export` could have written this above a column. Only such a table is taken to have marks.
pub fn is_heading(cell: &str) -> bool {
    matches!(cell, "answer" | "assuming")
        || cell.starts_with(|c: char| c == '_' || c.is_uppercase())
            && cell.chars().all(spelling::continues_word)
}

/// Whether a spreadsheet would run `text` as a formula, or reading it back would change it.
pub fn is_needed(text: &str) -> bool {
    let visible = text.trim_start_matches(|c: char| c.is_whitespace() || c.is_control());
    visible.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        || text.starts_with(is_blank)
        || text.ends_with(is_blank)
        || text.starts_with('\'') && is_marked(text)
}

/// Whether what follows the apostrophes at the start of `cell` is a reason for them.
fn is_marked(cell: &str) -> bool {
    let rest = cell.trim_start_matches('\'');
    rest.is_empty() || is_needed(rest) || is_numeric(rest)
}

/// Whether a person or a program might take `text` for a number.
pub fn is_numeric(text: &str) -> bool {
    super::number::looks_numeric(text) || text.parse::<f64>().is_ok()
}

/// The text of a cell that has the mark.
pub fn removed(cell: &str) -> Option<&str> {
    cell.strip_prefix('\'').filter(|_| is_marked(cell))
}
