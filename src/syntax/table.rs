//! CSV and TSV, as spreadsheets write them, to rows of constants.

use rustc_hash::FxHashSet;

use super::lexer::{self, Kind};
use super::parser::parse_number;
use super::{Span, SyntaxError, spelling};
use crate::logic::{Number, Term, Terms};

/// A table, and what was decided in reading it.
pub struct Table {
    pub columns: usize,
    /// The data, row after row.
    pub cells: Vec<Term>,
    pub delimiter: Delimiter,
    pub header: Option<Vec<String>>,
    pub title_rows: usize,
    /// The byte at which the last row begins, if that calls itself a total.
    pub total: Option<usize>,
    /// How each column was read.
    pub kinds: Vec<ColumnKind>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    Comma = b',' as isize,
    Semicolon = b';' as isize,
    Tab = b'\t' as isize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnKind {
    Numbers,
    DecimalCommas,
    Names,
    /// Names, though most cells are numbers; this is the byte at which the first other row begins.
    NearlyNumbers(usize),
    /// Names, because every comma in it could separate thousands as well as decimals.
    AmbiguousCommas,
    /// Numbers, though in a table with semicolons every point in it could separate thousands.
    AmbiguousPoints,
}

/// The rows that are not empty, with all their cells end to end.
#[derive(Default)]
struct Grid {
    cells: csv::StringRecord,
    rows: Vec<Row>,
}

#[derive(Clone, Copy)]
struct Row {
    start: usize,
    first_cell: usize,
    width: usize,
    /// The width without empty cells at the end.
    filled: usize,
}

impl Grid {
    fn read(text: &str, offset: usize, delimiter: Delimiter, most: usize) -> Grid {
        let mut builder = csv::ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(delimiter as u8);
        let mut reader = builder.from_reader(&text.as_bytes()[offset..]);
        let (mut grid, mut record) = (Grid::default(), csv::StringRecord::new());
        // Reading cannot fail: the text is UTF-8, and rows may have any width.
        while grid.rows.len() < most && reader.read_record(&mut record).unwrap_or(false) {
            let blank = |c: char| c.is_whitespace() || spelling::is_invisible(c);
            let cells = record.iter().map(|cell| cell.trim_matches(blank));
            let Some(last) = cells.clone().enumerate().filter(|(_, cell)| !cell.is_empty()).last() else {
                continue;
            };
            let start = offset + record.position().map_or(0, |position| position.byte() as usize);
            let start = text.len() - text[start..].trim_start_matches('\n').len();
            grid.rows.push(Row {
                start,
                first_cell: grid.cells.len(),
                width: record.len(),
                filled: last.0 + 1,
            });
            grid.cells.extend(cells);
        }
        grid
    }

    fn cell(&self, row: Row, column: usize) -> &str {
        &self.cells[row.first_cell + column]
    }
}

/// Reads a table. `header` says whether the first row names the columns, where the user has said so.
pub fn read(terms: &mut Terms, text: &str, header: Option<bool>) -> Result<Table, SyntaxError> {
    let (offset, delimiter) = match text.get(..6) {
        Some("sep=;\n") => (6, Delimiter::Semicolon),
        Some("sep=,\n") => (6, Delimiter::Comma),
        Some("sep=\t\n") => (6, Delimiter::Tab),
        _ => (0, find_delimiter(text)),
    };
    check_quotes(text, delimiter)?;
    let grid = Grid::read(text, offset, delimiter, usize::MAX);
    // A title is a row of one cell, above rows of several.
    let titles = grid
        .rows
        .iter()
        .take(6)
        .position(|row| row.filled > 1)
        .filter(|&at| at + 1 < grid.rows.len() || header.is_none() && at > 1);
    let title_rows =
        titles.filter(|&at| header != Some(false) || grid.rows[0].width < grid.rows[at].width).unwrap_or(0);
    let rows = &grid.rows[title_rows..];
    let Some(&first) = rows.first() else {
        return Err(SyntaxError::new(Span::default(), "the table has no rows"));
    };
    let columns = rows.iter().map(|row| row.filled).max().unwrap_or(0).min(first.width);
    if let Some(row) = rows.iter().find(|row| row.width < columns || row.filled > columns) {
        let message = format!("this row has {} cells, but the first has {columns}", row.width);
        let end = row.start + text[row.start..].find('\n').unwrap_or(text.len() - row.start);
        let hint =
            "every row needs one cell for each column; a cell that holds the separator needs double quotes";
        return Err(SyntaxError::new(Span::new(row.start, end), message).hint(hint));
    }
    let has_header = header.unwrap_or_else(|| !is_plainly_data(&grid, rows, columns));
    let data = &rows[usize::from(has_header)..];
    let kinds: Vec<ColumnKind> =
        (0..columns).map(|column| column_kind(&grid, data, column, delimiter)).collect();
    let mut cells = Vec::with_capacity(data.len() * columns);
    for &row in data {
        for (column, kind) in kinds.iter().enumerate() {
            let cell = grid.cell(row, column);
            let numeric =
                matches!(kind, ColumnKind::Numbers | ColumnKind::DecimalCommas | ColumnKind::AmbiguousPoints);
            cells.push(match numeric.then(|| number(cell, *kind == ColumnKind::DecimalCommas)).flatten() {
                Some(number) => terms.number(number),
                None => terms.name(&spelling::composed(cell)),
            });
        }
    }
    let header = has_header.then(|| (0..columns).map(|column| grid.cell(first, column).to_owned()).collect());
    let is_total = |row: &&Row| {
        matches!(&*grid.cell(**row, 0).to_lowercase(), "total" | "totals" | "grand total" | "sum")
    };
    let total = data.last().filter(is_total).map(|row| row.start);
    Ok(Table { columns, cells, delimiter, header, title_rows, total, kinds })
}

/// The separator that splits the most of the first rows alike. A comma may be a decimal one, so it loses a tie.
fn find_delimiter(text: &str) -> Delimiter {
    let score = |&delimiter: &Delimiter| {
        let rows = Grid::read(text, 0, delimiter, 50).rows;
        let alike = |width| rows.iter().filter(|row| row.width == width).count();
        let best = rows.iter().filter(|row| row.width > 1).map(|row| alike(row.width)).max().unwrap_or(0);
        let split = rows.iter().filter(|row| row.width > 1).count();
        (split, best, split > 0 || delimiter == Delimiter::Comma)
    };
    [Delimiter::Comma, Delimiter::Semicolon, Delimiter::Tab]
        .into_iter()
        .max_by_key(score)
        .unwrap_or(Delimiter::Comma)
}

/// The csv crate reads an unclosed quote as one long cell, so quotes are checked here.
fn check_quotes(text: &str, delimiter: Delimiter) -> Result<(), SyntaxError> {
    let separates = |c: char| c == '\n' || c == delimiter as u8 as char;
    let mut quotes = text.match_indices('"').map(|(at, _)| at);
    while let Some(open) = quotes.next() {
        if open > 0 && !text[..open].ends_with(separates) {
            continue;
        }
        let closed = loop {
            match quotes.next().map(|close| &text[close + 1..]) {
                Some(after) if after.starts_with('"') => drop(quotes.next()),
                Some(after) => break after.trim_start_matches(' ').chars().next().is_none_or(separates),
                None => break false,
            }
        };
        if !closed {
            let error = SyntaxError::new(
                Span::new(open, open + 1),
                "this quote is not closed at the end of its cell",
            );
            return Err(error.hint("a quote inside a quoted cell is written twice"));
        }
    }
    Ok(())
}

/// The number in a cell, unless reading it as one would lose something, as with `007` or `+44`.
fn number(cell: &str, decimal_comma: bool) -> Option<Number> {
    if decimal_comma {
        return (!cell.contains('.')).then(|| number(&cell.replacen(',', ".", 1), false)).flatten();
    }
    let digits = cell.strip_prefix(['-', '−']).unwrap_or(cell);
    let padded = digits.len() > 1 && digits.starts_with('0') && !digits.starts_with("0.");
    // `12E5` is more often a code than a number; spreadsheets write `1.2E+06`.
    let code = digits.contains(['e', 'E']) && !digits.contains(['.', '+', '-']);
    if padded || code || !digits.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let token = lexer::token_at(digits, 0);
    (token.kind == Kind::Number && token.span.end == digits.len())
        .then(|| parse_number(digits, digits != cell))
        .flatten()
}

/// Whether a person would take the cell for a number, as with `1 200`, `(9)`, `$5` and `40%`.
fn looks_numeric(cell: &str) -> bool {
    let core = cell.trim_matches(|c: char| c.is_whitespace() || "()-−$€£¥%".contains(c));
    let is_code = core.starts_with('0') && core.chars().nth(1).is_some_and(char::is_numeric);
    let is_digits = core.chars().all(|c| c.is_numeric() || c.is_whitespace() || ".,'’．".contains(c));
    number(cell, false).is_some() || core.starts_with(char::is_numeric) && is_digits && !is_code
}

fn column_kind(grid: &Grid, rows: &[Row], column: usize, delimiter: Delimiter) -> ColumnKind {
    let mut cells = rows.iter().map(|&row| grid.cell(row, column));
    let grouped =
        |cell: &str, mark| cell.split_once(mark).is_none_or(|(whole, part)| part.len() == 3 && whole != "0");
    let Some(other) = cells.clone().position(|cell| number(cell, false).is_none()) else {
        let ambiguous = delimiter == Delimiter::Semicolon
            && cells.clone().any(|cell| cell.contains('.'))
            && cells.all(|cell| grouped(cell, '.'));
        return if ambiguous { ColumnKind::AmbiguousPoints } else { ColumnKind::Numbers };
    };
    if cells.clone().all(|cell| number(cell, true).is_some()) {
        let ambiguous = delimiter != Delimiter::Semicolon && cells.all(|cell| grouped(cell, ','));
        return if ambiguous { ColumnKind::AmbiguousCommas } else { ColumnKind::DecimalCommas };
    }
    let numbers = cells.take(1000).filter(|cell| looks_numeric(cell)).count();
    if numbers * 2 > rows.len().min(1000) {
        ColumnKind::NearlyNumbers(rows[other].start)
    } else {
        ColumnKind::Names
    }
}

/// A first row is data if it has a number in each numeric column or, with none, a value that comes again.
fn is_plainly_data(grid: &Grid, rows: &[Row], columns: usize) -> bool {
    let numeric = |row: &Row, column| {
        let cell = grid.cell(*row, column);
        number(cell.trim_start_matches('0'), false)
            .or_else(|| number(cell, false))
            .or_else(|| number(cell, true))
            .is_some()
    };
    let sample = &rows[1..rows.len().min(1000)];
    if sample.is_empty() {
        return (0..columns).any(|column| numeric(&rows[0], column));
    }
    let mut numeric_columns =
        (0..columns).filter(|&column| sample.iter().all(|row| numeric(row, column))).peekable();
    if numeric_columns.peek().is_some() {
        return numeric_columns.all(|column| numeric(&rows[0], column));
    }
    let names: FxHashSet<&str> =
        (0..columns).map(|column| grid.cell(rows[0], column)).filter(|cell| !cell.is_empty()).collect();
    sample.iter().any(|&row| (0..columns).any(|column| names.contains(grid.cell(row, column))))
}
