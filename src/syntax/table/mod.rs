//! A table, as spreadsheets, programs and people write one, to rows of constants.
//!
//! A file does not say how it is laid out, so three things are inferred in turn: the separator, the rows above
//! the data, and the type of each column. Where another reading is as likely, there is a warning, whose hint
//! gives the option that settles it.

mod column;
mod grid;
mod heading;
pub mod mark;
mod number;
mod options;
mod separator;

use self::column::Column;
pub use self::column::ColumnType;
use self::grid::{Grid, Row};
pub use self::number::Decimal;
pub use self::options::Options;
pub use self::separator::Separator;
use super::{Parsed, Span, SyntaxError};
use crate::logic::{Term, Terms};

/// A table, and what was decided in reading it.
pub struct Table {
    /// The type of each column. There is at least one.
    pub types: Vec<ColumnType>,
    /// The data, row after row.
    pub cells: Vec<Term>,
    pub separator: Separator,
    pub header: Option<Vec<String>>,
    pub title_rows: usize,
    pub warnings: Vec<SyntaxError>,
}

/// Whatever `options` leave open is inferred.
pub fn read(terms: &mut Terms, text: &str, options: Options) -> Parsed<Table> {
    let mut warnings = Vec::new();
    let (text, start, declared) = unwrapped(text, options.skip.unwrap_or(0));
    let separator = options.separator.or(declared);
    let separator = separator.unwrap_or_else(|| separator::infer(text, start, &mut warnings));
    let grid = Grid::read(text, start, separator, usize::MAX);
    if let Some(error) = grid.error {
        return Err(error);
    }
    let title_rows =
        if options.skip.is_some() { 0 } else { heading::titles(&grid, options.header, &mut warnings) };
    let rows = &grid.rows[title_rows..];
    let width = width(rows)?;
    let has_header = options.header.unwrap_or_else(|| heading::has_header(&grid, rows, &mut warnings));
    let header = has_header.then(|| grid.texts(&rows[0]).take(width).map(String::from).collect::<Vec<_>>());
    let data = &rows[usize::from(has_header)..];
    warnings.extend(heading::stray_row(&grid, rows, has_header));

    let wanted = options.types(header.as_deref(), width)?;
    let may_be_exported =
        header.as_ref().is_some_and(|names| names.iter().all(|name| mark::is_heading(name)));
    let quotes_text = may_be_exported && grid.cells(&rows[0]).iter().all(|&cell| grid.is_quoted(cell));
    let mut types = Vec::new();
    for (index, wanted) in wanted.into_iter().enumerate() {
        let name = header.as_ref().map(|names| names[index].as_str());
        let column = Column { grid: &grid, rows: data, index, name, separator, quotes_text };
        let (found, warning) = column.infer(wanted, options.decimal);
        types.push(found);
        warnings.extend(warning);
    }

    let mut cells = Vec::with_capacity(data.len() * width);
    for row in data {
        for (&cell, found) in grid.cells(row).iter().zip(&types) {
            let text = grid.text(cell);
            cells.push(if let Some(number) = found.number(&text) {
                terms.number(number)
            } else if may_be_exported && text.starts_with('\'') {
                terms.name(&super::spelling::composed(mark::removed(&grid.verbatim(cell)).unwrap_or(&text)))
            } else {
                terms.name(&super::spelling::composed(&text))
            });
        }
    }
    Ok(Table { types, cells, separator, header, title_rows, warnings })
}

/// The text without a closing code fence; where the rows begin, after `skip` lines, an opening fence and Excel's
/// `sep=` line; and the separator that this line declares.
fn unwrapped(text: &str, skip: usize) -> (&str, usize, Option<Separator>) {
    let mut start = text.split_inclusive('\n').take(skip).map(str::len).sum();
    let line = |start: usize| text[start..].split_inclusive('\n').next().unwrap_or_default();
    let mut end = text.len();
    if line(start).starts_with("```") {
        start += line(start).len();
        end = text.trim_end().strip_suffix("```").map_or(end, str::len).max(start);
    }
    let declared = line(start).trim_end_matches('\n').strip_prefix("sep=").and_then(Separator::of_character);
    if declared.is_some() {
        start = end.min(start + line(start).len());
    }
    (&text[..end], start, declared)
}

/// The number of columns, which every row must have. Empty columns at the end do not count.
fn width(rows: &[Row]) -> Parsed<usize> {
    let first = rows.first().ok_or_else(|| SyntaxError::new(Span::default(), "the table has no rows"))?;
    let width = rows.iter().map(|row| row.filled).fold(1, usize::max).min(first.width);
    let Some(row) = rows.iter().find(|row| row.width < width || row.filled > width) else { return Ok(width) };
    let cells = if row.width == 1 { "cell" } else { "cells" };
    let message = format!("this row has {} {cells}, but the first has {width}", row.width);
    Err(SyntaxError::new(row.span, message).hint(
        "every row needs one cell for each column, and a cell that holds the separator needs double quotes; \
         sep=none reads one column, and skip=N passes over N lines of title",
    ))
}
