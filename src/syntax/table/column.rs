//! Whether a column holds numbers or names.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::Separator;
use super::grid::{Grid, Row};
use super::number::{self, Decimal, Numeral};
use crate::logic::Number;
use crate::syntax::{Span, SyntaxError, abbreviate};

/// How many cells are looked at for a warning.
const SAMPLE: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnType {
    Names,
    /// Empty cells among them are the name `''`.
    Numbers(Decimal),
    /// Each cell is a number if it can be, and otherwise a name.
    Mixed(Decimal),
    /// As `:export` writes numbers among names: a code such as `007` is a name.
    Exported,
}

impl ColumnType {
    pub(super) fn number(self, cell: &str) -> Option<Number> {
        match self {
            ColumnType::Names => None,
            ColumnType::Numbers(decimal) | ColumnType::Mixed(decimal) => number::value(cell, decimal),
            ColumnType::Exported => number::value(cell, Decimal::Point).filter(|_| !number::is_code(cell)),
        }
    }
}

/// The type that the user asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Names,
    Numbers,
}

pub struct Column<'a> {
    pub grid: &'a Grid<'a>,
    pub rows: &'a [Row],
    pub index: usize,
    pub name: Option<&'a str>,
    pub separator: Separator,
    /// Whether the header is in quotes, as it is where `:export` quotes all that is not a number.
    pub quotes_text: bool,
}

/// What the cells of a column of numbers have in common.
#[derive(Default)]
struct Summary {
    count: usize,
    with_plus: usize,
    with_fraction: usize,
    /// The first cell such as `31.0` or `1.2E+04`.
    whole_float: Option<Span>,
    has_exponent: bool,
    /// Such as `1.234`, where the mark could also group thousands.
    like_thousands: usize,
    is_grouped: bool,
    /// The most digits of a fraction that is not zero, and the fewest.
    longest_fraction: usize,
    shortest_fraction: Option<usize>,
    /// The first cell such as `1.10`.
    trailing_zero: Option<Span>,
}

type Inferred = (ColumnType, Option<SyntaxError>);

impl Column<'_> {
    /// The cells that are not empty.
    fn cells(&self) -> impl Iterator<Item = (Span, Cow<'_, str>)> + Clone {
        let cells = self.rows.iter().map(|row| self.grid.cells(row)[self.index]);
        cells.map(|cell| (cell, self.grid.text(cell))).filter(|(_, text)| !text.is_empty())
    }

    pub fn infer(&self, wanted: Option<Wanted>, decimal: Option<Decimal>) -> Inferred {
        let summary = |mark| self.summary(mark).filter(|_| decimal.is_none_or(|decimal| decimal == mark));
        match wanted {
            Some(Wanted::Names) => return (ColumnType::Names, None),
            Some(Wanted::Numbers) => return self.as_numbers(decimal),
            None => {}
        }
        let point = summary(Decimal::Point);
        let comma = if point.as_ref().is_some_and(|point| !point.is_grouped) {
            None
        } else {
            summary(Decimal::Comma)
        };
        // `192.168.100.200` and `555 123 456` are no numbers, so groups count only beside a decimal mark.
        let is_likely = |found: &Summary| !found.is_grouped || found.with_fraction > 0 || decimal.is_some();
        let is_unclear = |comma: &Summary| {
            decimal.is_none()
                && self.separator != Separator::SEMICOLON
                && comma.like_thousands == comma.with_fraction
        };
        match (point.filter(is_likely), comma.filter(is_likely)) {
            (_, Some(comma)) if is_unclear(&comma) => self.as_names(
                self.find(|cell| cell.contains(',')),
                "its commas could mark thousands or decimals",
                "import again with decimal=point at the end for thousands, or with decimal=comma",
            ),
            (_, Some(comma)) => self.of_numbers(Decimal::Comma, &comma, true),
            (Some(point), None) => self.of_numbers(Decimal::Point, &point, decimal.is_some()),
            (None, None) => self.of_names(),
        }
    }

    /// `None` unless every cell is a number with this decimal mark.
    fn summary(&self, decimal: Decimal) -> Option<Summary> {
        let mut all = Summary::default();
        for (cell, text) in self.cells() {
            let numeral = Numeral::of(&text, decimal).filter(|_| !number::is_code(&text))?;
            if !numeral.exponent.is_empty() || text.len() > 300 {
                let value = numeral.value()?.to_float();
                if value.fract() == 0.0 && value.abs() < 1e15 {
                    (all.whole_float, all.has_exponent) = (all.whole_float.or(Some(cell)), true);
                }
            }
            all.count += 1;
            all.with_plus += usize::from(numeral.sign == Some('+') && numeral.is_integer());
            all.is_grouped |= numeral.is_grouped;
            let fraction = numeral.fraction;
            all.with_fraction += usize::from(!fraction.is_empty());
            if fraction.is_empty() || !numeral.exponent.is_empty() {
                continue;
            }
            let other = if decimal == Decimal::Point { Decimal::Comma } else { Decimal::Point };
            all.like_thousands += usize::from(fraction.len() == 3 && Numeral::of(&text, other).is_some());
            if fraction.bytes().all(|digit| digit == b'0') {
                all.whole_float = all.whole_float.or(Some(cell));
                continue;
            }
            all.longest_fraction = all.longest_fraction.max(fraction.len());
            all.shortest_fraction = Some(all.shortest_fraction.unwrap_or(usize::MAX).min(fraction.len()));
            all.trailing_zero = all.trailing_zero.or(fraction.ends_with('0').then_some(cell));
        }
        Some(all)
    }

    /// For a column in which every cell is a number.
    fn of_numbers(&self, decimal: Decimal, all: &Summary, is_mark_known: bool) -> Inferred {
        let Some((first, _)) = self.cells().next() else { return (ColumnType::Names, None) };
        let (index, label) = (self.index + 1, self.label());
        // Prices all have two places. In `1.9, 1.10` the zero means something.
        let trailing_zero = all.trailing_zero.filter(|_| all.shortest_fraction != Some(all.longest_fraction));
        if (trailing_zero.is_some() || all.longest_fraction > 17)
            && let Some((earlier, later)) = self.same_value(decimal)
        {
            let cause = format!("{} and {} would be one number", self.shown(earlier), self.shown(later));
            return self.as_names(Some(later), &cause, &self.numbers_hint());
        }
        if all.with_plus == all.count {
            return self.as_names(
                Some(first),
                "every cell has a plus, like a dialling code",
                &self.numbers_hint(),
            );
        }
        let names_hint =
            format!("to keep the cells as they are written, import again with names={index} at the end");
        let is_date =
            |name: &str| ["date", "born", "birth"].iter().any(|word| name.to_lowercase().contains(word));
        let is_serial =
            |(_, text): (Span, Cow<str>)| text.parse().is_ok_and(|day: u32| (10_000..60_000).contains(&day));
        let warning = if !is_mark_known
            && self.separator == Separator::SEMICOLON
            && all.with_fraction > 0
            && all.like_thousands == all.with_fraction
        {
            let cell = self.find(|cell| cell.contains('.')).unwrap_or(first);
            let message = format!("in {label}, a point was read as a decimal point");
            Some((
                cell,
                message,
                "if it marks thousands, import again with decimal=comma at the end".to_owned(),
            ))
        } else if let Some(cell) = trailing_zero {
            let message =
                format!("in {label}, {} was read as a number, so its last zero is lost", self.shown(cell));
            Some((cell, message, names_hint))
        } else if let Some(cell) = all.whole_float.filter(|_| all.has_exponent || all.longest_fraction == 0) {
            let message =
                format!("in {label}, {} is a float, so it does not unify with an integer", self.shown(cell));
            Some((cell, message, "compare it with =:= in place of =".to_owned()))
        } else if self.name.is_some_and(is_date) && self.cells().all(is_serial) {
            let message =
                format!("{label} was read as numbers, but they may be a spreadsheet's counts of days");
            Some((
                first,
                message,
                "for dates, format the column as dates and save the table again".to_owned(),
            ))
        } else {
            None
        };
        let warning = warning.map(|(cell, message, hint)| SyntaxError::new(cell, message).hint(hint));
        (ColumnType::Numbers(decimal), warning)
    }

    /// The first two cells whose fractions are written differently, and which have one value.
    fn same_value(&self, decimal: Decimal) -> Option<(Span, Span)> {
        let mut seen = FxHashMap::default();
        self.cells().find_map(|(cell, text)| {
            let numeral =
                Numeral::of(&text, decimal).filter(|one| !one.is_integer() && one.exponent.is_empty())?;
            let &mut earlier = seen.entry(numeral.value()?.to_float().to_bits()).or_insert(cell);
            (Numeral::of(&self.grid.text(earlier), decimal)?.fraction != numeral.fraction)
                .then_some((earlier, cell))
        })
    }

    /// For a column in which some cell is not a number.
    fn of_names(&self) -> Inferred {
        let is_plain = |cell: &str| Numeral::of(cell, Decimal::Point).is_some_and(|one| !one.is_grouped);
        let is_number = |cell: &str| is_plain(cell) && !number::is_code(cell);
        if self.quotes_text
            && self.cells().any(|(cell, text)| !self.grid.is_quoted(cell) && is_number(&text))
            && self.cells().any(|(cell, _)| self.grid.is_quoted(cell))
            && self.cells().all(|(cell, text)| !(self.grid.is_quoted(cell) && number::looks_numeric(&text)))
        {
            return (ColumnType::Exported, None);
        }
        // The sample is spread over the whole column.
        let sample = self.rows.iter().step_by(self.rows.len() / SAMPLE + 1);
        let sample = sample
            .map(|row| self.grid.text(self.grid.cells(row)[self.index]))
            .filter(|text| !number::is_missing(text));
        let (count, numeric) =
            (sample.clone().count(), sample.filter(|text| number::looks_numeric(text)).count());
        if numeric * 2 >= count && self.find(number::looks_numeric).is_some() {
            let culprit = self.find(|cell| !number::is_number(cell));
            let culprit =
                culprit.or_else(|| self.find(|cell| !is_number(cell))).or_else(|| self.find(|_| true));
            let cause =
                format!("{} is not a plain number", culprit.map_or(String::new(), |cell| self.shown(cell)));
            return self.as_names(culprit, &cause, &self.numbers_hint());
        }
        (ColumnType::Names, self.look_alike())
    }

    /// A warning for a name that a query is likely to miss.
    fn look_alike(&self) -> Option<SyntaxError> {
        let warning = |cell, what| Some(SyntaxError::new(cell, format!("in {}, {what}", self.label())));
        let is_truth = |cell: &str| ["true", "false"].iter().any(|word| word.eq_ignore_ascii_case(cell));
        let are_truths = self.find(|cell| !is_truth(cell)).is_none();
        let mut spellings = FxHashMap::default();
        for (cell, text) in self.cells().take(SAMPLE) {
            let folded = text.trim_end_matches('.').nfkc().collect::<String>().to_lowercase();
            if are_truths && text != folded {
                return warning(cell, format!("{text} is the name '{text}', which is not {folded}"));
            }
            if text.contains('\u{A0}') {
                return warning(
                    cell,
                    "this name has a no-break space, which is not the space that you type".to_owned(),
                );
            }
            let is_word = folded.chars().count() > 1;
            let earlier = *spellings.entry(folded).or_insert(cell);
            if is_word && !self.grid.text(earlier).nfc().eq(text.nfc()) {
                return warning(
                    cell,
                    format!("{} and {} are two different names", self.shown(earlier), self.shown(cell)),
                );
            }
        }
        None
    }

    /// For a column that the user says is of numbers.
    fn as_numbers(&self, decimal: Option<Decimal>) -> Inferred {
        let count = |mark| self.cells().filter(|(_, text)| Numeral::of(text, mark).is_some()).count();
        // Of two marks that read as many cells, the last is taken.
        let marks = match self.separator {
            Separator::SEMICOLON => [Decimal::Point, Decimal::Comma],
            _ => [Decimal::Comma, Decimal::Point],
        };
        let mark =
            decimal.or_else(|| marks.into_iter().max_by_key(|&mark| count(mark))).unwrap_or(Decimal::Point);
        let mark = if self.find(|cell| cell.contains([',', '.'])).is_some() { mark } else { Decimal::Point };
        let warning =
            self.find(|cell| !number::is_missing(cell) && number::value(cell, mark).is_none()).map(|cell| {
                SyntaxError::new(
                    cell,
                    format!("in {}, {} is not a number, so it is a name", self.label(), self.shown(cell)),
                )
            });
        let is_mixed = self.find(|cell| number::value(cell, mark).is_none()).is_some();
        (if is_mixed { ColumnType::Mixed(mark) } else { ColumnType::Numbers(mark) }, warning)
    }

    fn as_names(&self, cell: Option<Span>, cause: &str, hint: &str) -> Inferred {
        let message = format!("{} was read as names, not numbers: {cause}", self.label());
        (ColumnType::Names, Some(SyntaxError::new(cell.unwrap_or_default(), message).hint(hint)))
    }

    fn find(&self, test: impl Fn(&str) -> bool) -> Option<Span> {
        self.cells().find(|(_, text)| test(text)).map(|(cell, _)| cell)
    }

    fn shown(&self, cell: Span) -> String {
        abbreviate(&self.grid.text(cell), 40).to_string()
    }

    /// `column 2 (age)`.
    fn label(&self) -> String {
        let name =
            self.name.filter(|name| !name.is_empty()).map(|name| format!(" ({})", abbreviate(name, 40)));
        format!("column {}{}", self.index + 1, name.unwrap_or_default())
    }

    fn numbers_hint(&self) -> String {
        format!(
            "import again with numbers={0} at the end to read the numbers, or with names={0} to say that this is right",
            self.index + 1
        )
    }
}
