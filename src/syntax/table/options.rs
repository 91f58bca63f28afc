//! What the user says about a table, in place of what would be inferred.

use super::column::Wanted;
use super::{Decimal, Separator};
use crate::syntax::{Parsed, Span, SyntaxError, abbreviate, spelling};

#[derive(Default)]
pub struct Options {
    /// Whether the first row names the columns.
    pub header: Option<bool>,
    pub(super) separator: Option<Separator>,
    pub(super) decimal: Option<Decimal>,
    /// How many lines stand above the table.
    pub(super) skip: Option<usize>,
    /// Each column is a name from the header, a number from 1, or `all`. A later one overrules an earlier one.
    columns: Vec<(String, Wanted)>,
}

const USAGE: &str = "the predicate is one word, and after it may come header, noheader, sep=SEPARATOR, skip=LINES, \
    names=COLUMNS, numbers=COLUMNS and decimal=point or decimal=comma";

impl Options {
    /// Reads the options after the first word of `text`, which begins at the byte `offset`. It also gives that word.
    pub fn read(text: &str, offset: usize) -> Parsed<(&str, Options)> {
        let mut rest = text.trim_start();
        let length = spelling::in_quotes(rest).map_or_else(|| word_length(rest), |(_, length)| length);
        let (first, mut options) = (&rest[..length], Options::default());
        rest = rest[length..].trim_start();
        while !rest.is_empty() {
            let (word, start) = (&rest[..word_length(rest)], offset + text.len() - rest.len());
            options.set(word).map_err(|hint| {
                let message = format!("`{}` is not an option of :import", abbreviate(word, 40));
                SyntaxError::new(Span::new(start, start + word.len()), message).hint(hint)
            })?;
            rest = rest[word.len()..].trim_start();
        }
        Ok((first, options))
    }

    /// The error is a hint.
    fn set(&mut self, word: &str) -> Result<(), &'static str> {
        let (name, value) = word.split_once('=').unwrap_or((word, ""));
        let unquoted = spelling::in_quotes(value).filter(|&(_, length)| length == value.len());
        let value = unquoted.map_or(value, |(inner, _)| inner);
        match (name, value) {
            ("header" | "noheader", "") => self.header = Some(name == "header"),
            ("sep" | "separator", _) => {
                let hint = "sep= takes comma, semicolon, tab, bar, spaces, aligned, none or one character, as in sep=:";
                self.separator =
                    Some(Separator::named(if value == " " { "spaces" } else { value }).ok_or(hint)?);
            }
            ("skip", _) => {
                self.skip = Some(value.parse().map_err(|_| "skip= takes a number of lines, as in skip=2")?)
            }
            ("decimal", "point") => self.decimal = Some(Decimal::Point),
            ("decimal", "comma") => self.decimal = Some(Decimal::Comma),
            ("decimal", _) => return Err("write decimal=point or decimal=comma"),
            ("names" | "numbers", _) if value.split(',').any(str::is_empty) => {
                return Err(
                    "give the columns by name or by number, with no space between them, as in names=room,3",
                );
            }
            ("names" | "numbers", _) => {
                let wanted = if name == "names" { Wanted::Names } else { Wanted::Numbers };
                self.columns.extend(value.split(',').map(|column| (column.trim().to_owned(), wanted)));
            }
            _ => return Err(USAGE),
        }
        Ok(())
    }

    /// The type that is asked for in each column.
    pub(super) fn types(&self, header: Option<&[String]>, width: usize) -> Parsed<Vec<Option<Wanted>>> {
        let (names, mut types) = (header.unwrap_or_default(), vec![None; width]);
        for (column, wanted) in &self.columns {
            let numbered = column.parse().ok().filter(|number| (1..=width).contains(number));
            let named = || names.iter().position(|name| name.to_lowercase() == column.to_lowercase());
            match numbered.map(|number| number - 1).or_else(named) {
                Some(index) => types[index] = Some(*wanted),
                None if column == "all" => types.fill(Some(*wanted)),
                None => {
                    let message = format!("the table has no column {}", abbreviate(column, 40));
                    let names =
                        header.map(|names| format!(", or one of {}", abbreviate(&names.join(", "), 100)));
                    let hint = format!("give a number from 1 to {width}{}", names.unwrap_or_default());
                    return Err(SyntaxError::new(Span::default(), message).hint(hint));
                }
            }
        }
        Ok(types)
    }
}

/// A word ends at the first space that is not in a quoted value.
fn word_length(text: &str) -> usize {
    let end = text.find(char::is_whitespace).unwrap_or(text.len());
    let quoted = text[..end].find('=').and_then(|at| Some(at + 1 + spelling::in_quotes(&text[at + 1..])?.1));
    quoted.map_or(end, |quoted| quoted.max(end))
}
