//! Text to rows of cells, with quotes as in RFC 4180.
//!
//! The csv crate does not serve here: it cannot split at runs of spaces or allow a space before a quote, it takes
//! an unclosed quote for one long cell, and it does not say where a cell is or whether it was quoted.

use std::borrow::Cow;

use super::Separator;
use crate::syntax::lexer::is_blank;
use crate::syntax::{Parsed, Span, SyntaxError};

/// The rows that are not empty.
pub struct Grid<'a> {
    source: &'a str,
    /// Row after row. Each has its quotes, but not the blanks around it.
    cells: Vec<Span>,
    pub rows: Vec<Row>,
    /// The fault at which reading stopped.
    pub error: Option<SyntaxError>,
}

pub struct Row {
    pub span: Span,
    first_cell: usize,
    pub width: usize,
    /// The width without empty cells at the end.
    pub filled: usize,
    pub follows_empty_row: bool,
}

impl<'a> Grid<'a> {
    /// Reads at most `most` rows, from the byte `at`.
    pub fn read(source: &'a str, mut at: usize, separator: Separator, most: usize) -> Grid<'a> {
        let mut grid = Grid { source, cells: Vec::new(), rows: Vec::new(), error: None };
        let is_drawn =
            !matches!(separator, Separator::Character(c) if c != b'|') && separator != Separator::None;
        let has_border = separator == Separator::BAR
            && source[at..]
                .lines()
                .filter(|line| line.contains('|'))
                .all(|line| line.trim_start().starts_with('|'));
        let mut follows_empty_row = false;
        while at < source.len() && grid.rows.len() < most {
            let mut first_cell = grid.cells.len();
            let span = match grid.read_row(at, separator) {
                Ok(end) => Span::new(at, end),
                Err(error) => return Grid { error: Some(error), ..grid },
            };
            at = span.end + 1;
            let line = &source[span.start..span.end];
            // Markdown and database shells draw a bar before each row, and a rule under the header.
            first_cell += usize::from(has_border && line.contains('|'));
            if is_drawn && line.contains("---") && line.chars().all(|c| "-+|: ".contains(c)) {
                continue;
            }
            let cells = &grid.cells[first_cell..];
            let last = cells.iter().rposition(|&cell| !grid.text(cell).is_empty());
            if let Some(last) = last {
                grid.rows.push(Row {
                    span,
                    first_cell,
                    width: cells.len(),
                    filled: last + 1,
                    follows_empty_row,
                });
            }
            follows_empty_row = last.is_none();
        }
        grid
    }

    /// Adds the cells of the row that begins at `at`, and says where it ends.
    fn read_row(&mut self, mut at: usize, separator: Separator) -> Parsed<usize> {
        let (source, bytes) = (self.source, self.source.as_bytes());
        let is_padding = |c: char| is_blank(c) && c != '\n' && !(c == '\t' && separator == Separator::TAB);
        let after_padding = |at: usize| source.len() - source[at..].trim_start_matches(is_padding).len();
        let ends_cell =
            |at: usize| bytes.get(at).is_none_or(|&byte| byte == b'\n' || separator.begins(&bytes[at..]));
        loop {
            let start = after_padding(at);
            if bytes.get(start) == Some(&b'"') {
                let end =
                    quoted_end(source, start).filter(|&end| ends_cell(end) || ends_cell(after_padding(end)));
                let end = end.ok_or_else(|| {
                    SyntaxError::new(
                        Span::new(start, start + 1),
                        "this quote is not closed at the end of its cell",
                    )
                    .hint("a quote inside a quoted cell is written twice")
                })?;
                self.cells.push(Span::new(start, end));
                at = if ends_cell(end) { end } else { after_padding(end) };
            } else {
                at = start;
                while !ends_cell(at) {
                    at += 1;
                }
                self.cells.push(Span::new(start, start + source[start..at].trim_end_matches(is_blank).len()));
            }
            if !matches!(separator, Separator::Character(_)) {
                at = after_padding(at);
            }
            match bytes.get(at) {
                None | Some(b'\n') => return Ok(at),
                Some(_) => at += usize::from(matches!(separator, Separator::Character(_))),
            }
        }
    }

    pub fn cells(&self, row: &Row) -> &[Span] {
        &self.cells[row.first_cell..][..row.width]
    }

    pub fn source(&self, span: Span) -> &'a str {
        &self.source[span.start..span.end]
    }

    pub fn is_comment(&self, row: &Row) -> bool {
        self.source(row.span).starts_with("# ")
    }

    pub fn is_quoted(&self, cell: Span) -> bool {
        self.source(cell).starts_with('"')
    }

    /// What a cell holds, with any blanks inside its quotes.
    pub fn verbatim(&self, cell: Span) -> Cow<'a, str> {
        self.unquoted(cell, |inner| inner)
    }

    pub fn text(&self, cell: Span) -> Cow<'a, str> {
        self.unquoted(cell, |inner| inner.trim_matches(is_blank))
    }

    pub fn texts(&self, row: &Row) -> impl Iterator<Item = Cow<'a, str>> + Clone {
        self.cells(row).iter().map(|&cell| self.text(cell))
    }

    fn unquoted(&self, cell: Span, trim: impl Fn(&str) -> &str) -> Cow<'a, str> {
        let source = self.source(cell);
        match source.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map(trim) {
            Some(inner) if inner.contains('"') => inner.replace("\"\"", "\"").into(),
            inner => inner.unwrap_or(source).into(),
        }
    }
}

/// The byte after the quote that closes the one at `open`.
fn quoted_end(source: &str, open: usize) -> Option<usize> {
    let mut end = open;
    // A doubled quote closes one stretch and opens the next.
    while source[end..].starts_with('"') {
        end += source[end + 1..].find('"')? + 2;
    }
    Some(end)
}
