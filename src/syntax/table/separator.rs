//! What stands between the cells of a row.

use std::cmp::Reverse;
use std::fmt;

use super::grid::{Grid, Row};
use super::{heading, number};
use crate::syntax::SyntaxError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// An ASCII character.
    Character(u8),
    /// Any run of spaces and tabs.
    Spaces,
    /// Two spaces or more, so that a cell may hold single ones.
    Aligned,
    /// The table has one column.
    None,
}

/// Each separator with the word that chooses it, and what it is called.
const NAMED: [(Separator, &str, &str); 7] = [
    (Separator::COMMA, "comma", "commas"),
    (Separator::SEMICOLON, "semicolon", "semicolons"),
    (Separator::TAB, "tab", "tabs"),
    (Separator::BAR, "bar", "bars"),
    (Separator::Spaces, "spaces", "spaces"),
    (Separator::Aligned, "aligned", "two or more spaces"),
    (Separator::None, "none", "nothing"),
];

/// How many rows are looked at.
const SAMPLE: usize = 50;

impl Separator {
    pub const COMMA: Separator = Separator::Character(b',');
    pub const SEMICOLON: Separator = Separator::Character(b';');
    pub const TAB: Separator = Separator::Character(b'\t');
    pub const BAR: Separator = Separator::Character(b'|');

    /// The separator that is written as `text`.
    pub fn of_character(text: &str) -> Option<Separator> {
        match *text.as_bytes() {
            [c] if c == b'\t' || c.is_ascii_punctuation() && c != b'"' => Some(Separator::Character(c)),
            _ => None,
        }
    }

    /// The separator that the value of `sep=` chooses.
    pub fn named(word: &str) -> Option<Separator> {
        let word = match word {
            "\\t" => "tab",
            "pipe" => "bar",
            "space" => "spaces",
            _ => word,
        };
        let named = NAMED.iter().find(|&&(_, name, plural)| word == name || word == plural);
        named.map(|named| named.0).or(Separator::of_character(word))
    }

    #[inline]
    pub fn begins(self, rest: &[u8]) -> bool {
        match self {
            Separator::Character(c) => rest.first() == Some(&c),
            Separator::Spaces => matches!(rest, [b' ' | b'\t', ..]),
            Separator::Aligned => matches!(rest, [b' ', b' ' | b'\t', ..] | [b'\t', ..]),
            Separator::None => false,
        }
    }

    fn option(self) -> String {
        let named = NAMED.iter().find(|named| named.0 == self).map(|named| named.1.to_owned());
        format!("sep={}", named.unwrap_or_else(|| self.to_string().replace('`', "")))
    }
}

impl fmt::Display for Separator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (NAMED.iter().find(|named| named.0 == *self), self) {
            (Some(named), _) => f.write_str(named.2),
            (None, &Separator::Character(c)) => write!(f, "`{}`", char::from(c)),
            (None, _) => Ok(()),
        }
    }
}

/// The first rows, as one separator splits them.
struct Trial<'a> {
    separator: Separator,
    grid: Grid<'a>,
    /// How many rows have several cells.
    split: usize,
    /// How many of those have the commonest width.
    alike: usize,
}

impl<'a> Trial<'a> {
    fn new(text: &'a str, start: usize, separator: Separator) -> Trial<'a> {
        let mut grid = Grid::read(text, start, separator, SAMPLE);
        let comments = grid.rows.iter().take_while(|row| grid.is_comment(row)).count();
        if comments < grid.rows.len() {
            grid.rows.drain(..comments);
        }
        let split = || grid.rows.iter().filter(|row| row.width > 1);
        let alike = split().map(|row| split().filter(|other| other.width == row.width).count()).max();
        Trial { separator, split: split().count(), alike: alike.unwrap_or(0), grid }
    }

    fn is_even(&self) -> bool {
        self.alike > 0 && self.alike == self.grid.rows.len() && self.grid.error.is_none()
    }

    fn splits_most(&self) -> bool {
        self.split * 2 > self.grid.rows.len()
    }

    fn below_first(&self) -> &[Row] {
        self.grid.rows.get(1..).unwrap_or_default()
    }

    /// Whether it splits only between digits, where a comma may be part of a number.
    fn splits_only_numbers(&self) -> bool {
        let digit = |c: char| c.is_ascii_digit();
        let mut pairs = self.grid.rows.iter().flat_map(|row| self.grid.cells(row).windows(2));
        self.separator == Separator::COMMA
            && pairs.all(|pair| {
                self.grid.source(pair[0]).ends_with(digit) && self.grid.source(pair[1]).starts_with(digit)
            })
    }

    /// A warning at the first row that it splits.
    fn warning(&self, message: String, otherwise: &str, separator: Separator) -> Option<SyntaxError> {
        let row = self.grid.rows.iter().find(|row| row.width > 1)?;
        let hint = format!("if {otherwise}, import again with {} at the end", separator.option());
        Some(SyntaxError::new(row.span, message).hint(hint))
    }

    /// One column, with a warning that this separator could have split it.
    fn declined(&self, warnings: &mut Vec<SyntaxError>) -> Separator {
        let message = format!("the table was read as one column, though its rows hold {}", self.separator);
        warnings.extend(self.warning(message, "that is the separator", self.separator));
        Separator::None
    }
}

/// The separator that splits the most of the first rows alike.
pub fn infer(text: &str, start: usize, warnings: &mut Vec<SyntaxError>) -> Separator {
    let trial = |separator| Trial::new(text, start, separator);
    let mut trials = [Separator::TAB, Separator::SEMICOLON, Separator::COMMA, Separator::BAR].map(trial);
    // A comma may be a decimal one, so it loses a tie with a tab or a semicolon.
    trials.sort_by_key(|trial| {
        Reverse((trial.split, trial.alike, !trial.splits_only_numbers(), trial.grid.rows.len()))
    });
    let [best, second, ..] = &trials;
    let spaced = [Separator::Aligned, Separator::Spaces].map(trial);
    if best.split == 0 {
        return without_punctuation(&spaced, trial, warnings).unwrap_or(best.separator);
    }
    if let Some(aligned) = spaced.iter().find(|trial| trial.is_even() && spaced[0].splits_most())
        && (!best.is_even() && !best.splits_most() || best.splits_only_numbers())
    {
        return aligned.separator;
    }
    if is_one_column(best) {
        // A whole number among decimal ones leaves no doubt.
        let is_plain = holds_numbers(best) && best.split < best.below_first().len();
        return if is_plain { Separator::None } else { best.declined(warnings) };
    }
    if best.is_even() && second.is_even() && !second.splits_only_numbers() {
        let message =
            format!("the rows were split at {}, but each also holds {}", best.separator, second.separator);
        warnings.extend(best.warning(message, "that is the separator", second.separator));
    }
    best.separator
}

/// Whether each row below the first would be a number, if it were not split.
fn holds_numbers(trial: &Trial) -> bool {
    let is_number = |row: &Row| number::is_number(trial.grid.source(row.span).trim());
    trial.separator == Separator::COMMA && trial.below_first().iter().all(is_number)
}

/// Whether a first row of one cell is the top of the only column, and not a title above several.
fn is_one_column(trial: &Trial) -> bool {
    let (grid, rest) = (&trial.grid, trial.below_first());
    let ([first, second, ..], None) = (&grid.rows[..], &grid.error) else { return false };
    if first.width > 1 {
        return false;
    }
    let is_ragged = rest.iter().skip_while(|row| row.width == 1).any(|row| row.width == 1);
    if holds_numbers(trial) && !second.follows_empty_row {
        // The two ends of a graph's edges share their values.
        let side = |column| rest.iter().filter_map(move |row| grid.texts(row).nth(column));
        return trial.split < rest.len() || !side(0).any(|left| side(1).any(|right| left == right));
    }
    let table = &rest[rest.iter().take_while(|row| row.width == 1).count()..];
    let is_named = heading::is_column_name(grid.source(first.span)) && !second.follows_empty_row;
    (is_named || !trial.splits_most() && (is_ragged || table.len() == 1))
        && !heading::is_plainly_header(grid, table)
}

/// The separator of a table in which none of the usual characters splits a row.
fn without_punctuation<'a>(
    [aligned, spaces]: &[Trial; 2],
    trial: impl Fn(Separator) -> Trial<'a>,
    warnings: &mut Vec<SyntaxError>,
) -> Option<Separator> {
    let grid = &spaces.grid;
    let is_numeric = |column: usize| {
        let is_number =
            |row| grid.cells(row).get(column).is_some_and(|&cell| number::is_number(&grid.text(cell)));
        !spaces.below_first().is_empty() && spaces.below_first().iter().all(is_number)
    };
    let could_be_thousands = spaces.below_first().iter().all(|row| number::is_number(grid.source(row.span)));
    let is_of_numbers = (0..grid.rows.first()?.width).all(is_numeric) && !could_be_thousands;
    let has_header = (0..grid.rows[0].width).any(is_numeric) && heading::is_plainly_header(grid, &grid.rows);
    if aligned.is_even() && !(spaces.is_even() && is_of_numbers) {
        Some(Separator::Aligned)
    } else if spaces.is_even() && (aligned.split > 0 || is_of_numbers || has_header && !could_be_thousands) {
        Some(Separator::Spaces)
    } else {
        let others = b":^~".map(|c| trial(Separator::Character(c)));
        let is_numbers = |row: &Row| row.width > 1 && grid.texts(row).all(|cell| number::is_number(&cell));
        let has_numbers = grid.rows.iter().filter(|row| is_numbers(row)).count() * 2 > grid.rows.len();
        let likely = [(spaces, spaces.is_even() || has_numbers), (aligned, aligned.splits_most())];
        let mut likely = likely.into_iter().chain(others.iter().map(|other| (other, other.is_even())));
        likely.find(|&(_, is_likely)| is_likely).map(|(trial, _)| trial.declined(warnings))
    }
}
