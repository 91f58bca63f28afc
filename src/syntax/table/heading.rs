//! The rows that are not data: titles, the header and a total.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::grid::{Grid, Row};
use super::{mark, number};
use crate::syntax::SyntaxError;

const MOST_TITLE_ROWS: usize = 10;
/// How many rows are compared with the first.
const SAMPLE: usize = 1000;

/// Words that often name a column, and seldom stand in one.
const COLUMN_NAMES: &str = "id name names firstname lastname surname title label key value type kind category \
    code number no count amount total price cost age date year time city town country address email phone \
    from to source target src dst destination origin parent child person student teacher course subject \
    predicate object employee manager department item product word description note notes comment status \
    room grade score height weight author node colour color column col";

/// What the first of some rows is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Header,
    /// A header, to judge only by its capital letters.
    StyledHeader,
    PerhapsHeader,
    PerhapsData,
    Data,
}

pub fn is_column_name(cell: &str) -> bool {
    let cell = cell.to_lowercase();
    let last = cell.rsplit(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty());
    last.is_some_and(|last| COLUMN_NAMES.split(' ').any(|name| name == last))
}

pub fn is_plainly_header(grid: &Grid, rows: &[Row]) -> bool {
    reading(grid, rows) == Reading::Header
}

pub fn has_header(grid: &Grid, rows: &[Row], warnings: &mut Vec<SyntaxError>) -> bool {
    let reading = reading(grid, rows);
    let warning = |message, hint| SyntaxError::new(rows[0].span, message).hint(hint);
    warnings.extend(match reading {
        Reading::PerhapsHeader => Some(warning(
            "this row was taken for the header, but it could be data",
            "import again with noheader at the end to keep it, or with header to say that this is right",
        )),
        Reading::PerhapsData => Some(warning(
            "this row was taken for data, but it could be the header",
            "import again with header at the end to leave it out, or with noheader to say that this is right",
        )),
        _ => None,
    });
    !matches!(reading, Reading::Data | Reading::PerhapsData)
}

/// Compares each cell of the first row with the column under it.
fn reading(grid: &Grid, rows: &[Row]) -> Reading {
    let Some((first, below)) = rows[..rows.len().min(SAMPLE)].split_first() else { return Reading::Data };
    let tops: Vec<Cow<str>> = grid.texts(first).collect();
    let column = |at: usize| {
        let cells = below.iter().filter_map(move |row| grid.cells(row).get(at)).map(|&cell| grid.text(cell));
        cells.filter(|cell| !number::is_missing(cell))
    };
    // Dates and codes count as numbers here.
    let is_numeric =
        |cell: &str| number::looks_numeric(cell) || cell.starts_with(|c: char| c.is_ascii_digit());
    let is_year = |cell: &str| cell.parse().is_ok_and(|year: u16| (1900..2100).contains(&year));
    let (mut numbers, mut years, mut has_caption) = (0, 0, false);
    for (at, top) in tops.iter().enumerate().filter(|(_, top)| !number::is_missing(top)) {
        let (count, numeric) = (column(at).count(), column(at).filter(|cell| is_numeric(cell)).count());
        if !is_numeric(top)
            || count > 0 && !number::looks_numeric(top) && column(at).all(|cell| number::is_number(&cell))
        {
            has_caption |=
                numeric > 0 && numeric * 10 >= count * 9 || numeric * 2 > count && is_column_name(top);
        } else if count == 0 || numeric * 2 > count {
            numbers += 1;
            years += usize::from(count > 0 && is_year(top) && !column(at).any(|cell| is_year(&cell)));
        } else if number::is_number(top) {
            // `2024` above words.
            has_caption |= numeric == 0 && is_year(top) && tops.iter().any(|top| is_column_name(top));
        }
    }
    let is_named = tops.iter().any(|top| is_column_name(top));
    // `about 10` and `inf` are more like spoilt numbers than captions.
    let is_spoilt = tops.iter().all(|top| top.rsplit(' ').next().is_some_and(mark::is_numeric));
    let is_all_named = tops[..first.filled].iter().all(|top| is_column_name(top) || is_variable(top));
    let folded: FxHashSet<String> =
        tops.iter().filter(|top| !top.is_empty()).map(|top| top.to_lowercase()).collect();
    let echoes =
        || below.iter().flat_map(|row| grid.texts(row)).filter(|cell| folded.contains(&cell.to_lowercase()));
    let recurs = || echoes().any(|cell| tops.contains(&cell));
    let is_capital = |cell: &str| cell.starts_with(char::is_uppercase);
    let stands_out = |(at, top): (usize, &Cow<str>)| {
        top.starts_with(char::is_alphabetic) && column(at).all(|cell| is_capital(&cell) != is_capital(top))
    };
    let is_styled = || {
        !below.is_empty()
            && tops.iter().all(|top| is_capital(top) == is_capital(&tops[0]))
            && tops.iter().enumerate().any(stands_out)
    };
    let has_gap = below.iter().any(|row| row.filled > first.filled)
        || tops[1.min(first.filled)..first.filled].contains(&"".into());
    match () {
        () if has_caption && !is_named && (numbers > years || is_spoilt) => Reading::PerhapsHeader,
        () if has_caption => Reading::Header,
        () if numbers > 0 && years == numbers && is_named => Reading::Header,
        () if numbers > 1 && years == numbers => Reading::PerhapsHeader,
        () if numbers > 0 && (years == numbers || is_named || tops[0].is_empty()) => Reading::PerhapsData,
        () if numbers > 0 => Reading::Data,
        () if is_all_named && recurs() => Reading::PerhapsHeader,
        () if is_named && recurs() => Reading::PerhapsData,
        () if recurs() => Reading::Data,
        () if is_named || is_all_named => Reading::Header,
        () if has_gap => Reading::PerhapsData,
        () if echoes().next().is_none() && is_styled() => Reading::StyledHeader,
        () => Reading::PerhapsHeader,
    }
}

/// `X` or `Y2`, as `:export` often writes above a column.
fn is_variable(cell: &str) -> bool {
    mark::is_heading(cell) && cell.trim_end_matches(|c: char| c.is_ascii_digit()).len() == 1
}

/// How many rows stand above the header or, with none, above the data.
pub fn titles(grid: &Grid, header: Option<bool>, warnings: &mut Vec<SyntaxError>) -> usize {
    let rows = &grid.rows[..];
    let top = &rows[..rows.len().min(MOST_TITLE_ROWS + 1)];
    let first_cell = |row: &Row| grid.texts(row).next().unwrap_or_default();
    let is_labelled = |row: &Row| first_cell(row).ends_with(':') || grid.is_comment(row);
    let width = top.iter().filter(|row| !is_labelled(row)).map(|row| row.filled).max().unwrap_or(0);
    let is_full = |row: &Row| row.filled == width && !is_labelled(row);
    let mut skipped = |count: usize, is_sure: bool| {
        let warning = SyntaxError::new(rows[0].span, "this row was taken for a title, and left out").hint(
            "import again with skip=0 at the end to keep it, or with sep=none if the table has one column",
        );
        warnings.extend((!is_sure).then_some(warning));
        count
    };

    // Whatever stands above a plain header is a title.
    let first_full = top.iter().position(is_full).unwrap_or(0);
    let after_gap = top.iter().skip(1).position(|row| row.follows_empty_row).map(|at| at + 1);
    let has_names = |row: &Row| grid.texts(row).all(|cell| is_column_name(&cell));
    let after_gap = after_gap.filter(|&at| at > first_full && !has_names(&rows[first_full]));
    let has_column_name = |row: &Row| grid.texts(row).any(|cell| is_column_name(&cell));
    // A header that ends in empty cells looks like a title. Where the user says that there is one, it is the first of
    // the partly filled rows directly above `at`.
    let partial_header = |at: usize| {
        let may_be_it = |&above: &usize| {
            rows[above].width >= width && !is_labelled(&rows[above]) && !rows[above + 1].follows_empty_row
        };
        (0..at).rev().take_while(may_be_it).last().filter(|_| header == Some(true))
    };
    for at in after_gap.into_iter().chain([first_full]).filter(|&at| at > 0 && header != Some(false)) {
        if is_plainly_header(grid, &rows[at..]) {
            let is_sure = at == first_full || width == 1 && at == 1 && first_cell(&rows[0]).contains(' ');
            match partial_header(at).filter(|_| !has_column_name(&rows[at])) {
                None => return skipped(at, is_sure),
                Some(above) if has_column_name(&rows[above]) && !first_cell(&rows[above]).contains(' ') => {
                    return above;
                }
                Some(above) if first_cell(&rows[above]).contains(' ') => return skipped(at, false),
                Some(above) => return doubtful_header(rows, above, at, warnings),
            }
        }
    }
    if let Some(above) = partial_header(first_full) {
        let is_sure = matches!(reading(grid, &rows[first_full..]), Reading::Data | Reading::PerhapsData);
        return if is_sure { above } else { doubtful_header(rows, above, first_full, warnings) };
    }

    // Otherwise a title is a comment, or a row of one cell above rows of several.
    // The last comment is the header if it has a cell for each column.
    let comments = top.iter().take_while(|row| grid.is_comment(row)).count();
    let comments = comments - usize::from(comments > 0 && width > 1 && top[comments - 1].filled == width);
    let count =
        top.iter().skip(comments).position(|row| row.filled > 1 || width == 1).map_or(0, |at| comments + at);
    if count == 0 || count == 1 && rows.len() == 2 && rows[0].width < rows[1].width {
        return 0;
    }
    let (is_padded, title) = (rows[0].width >= rows[count].width, first_cell(&rows[0]));
    let stands_apart = grid.is_comment(&rows[0]) || rows[count].follows_empty_row;
    let recurs = rows[count..].iter().take(SAMPLE).any(|row| grid.texts(row).any(|cell| cell == title));
    match header {
        Some(false) if is_padded && !grid.is_comment(&rows[0]) => 0,
        Some(_) => count,
        None if stands_apart || !is_padded => skipped(count, stands_apart),
        None if recurs => 0,
        None if title.contains(' ') => skipped(count, false),
        None => {
            let warning = SyntaxError::new(rows[0].span, "this row was kept, but it could be a title");
            warnings.push(warning.hint("if it is, import again with skip=1 at the end"));
            0
        }
    }
}

/// Takes row `chosen` for the header, with a warning that it may be row `other`.
fn doubtful_header(rows: &[Row], chosen: usize, other: usize, warnings: &mut Vec<SyntaxError>) -> usize {
    let warning =
        SyntaxError::new(rows[chosen].span, "this row was taken for the header, but it could be a title");
    warnings.push(warning.hint(format!("if it is, import again with skip={other} at the end")));
    chosen
}

/// A warning for a row among the data that looks like none.
pub fn stray_row(grid: &Grid, rows: &[Row], has_header: bool) -> Option<SyntaxError> {
    let (first, below) = rows.split_first()?;
    let is_total = |row: &&Row| {
        let label = grid.texts(row).find(|cell| !cell.is_empty()).unwrap_or_default().to_lowercase();
        matches!(label.trim_end_matches(':'), "total" | "totals" | "grand total" | "sum")
    };
    let is_header = |row: &&Row| has_header && grid.source(row.span) == grid.source(first.span);
    let is_note = |row: &&Row| {
        row.filled == 1 && first.filled > 1 && (row.follows_empty_row || grid.source(row.span).contains(": "))
    };
    let total = below.last().filter(is_total).map(|row| (row, "the last row looks like a total"));
    let note = below.last().filter(is_note).map(|row| (row, "the last row looks like a footnote"));
    let (row, what) =
        total.or(note).or_else(|| Some((below.iter().find(is_header)?, "this row repeats the header")))?;
    Some(SyntaxError::new(row.span, format!("{what}, and is a fact like the others")))
}
