//! Numbers as tables spell them.

use crate::logic::Number;
use crate::syntax::parser::parse_number;

/// What stands before a fraction. The other mark, a space or an apostrophe may then group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    Point,
    Comma,
}

/// The parts of a number.
pub struct Numeral<'a> {
    pub sign: Option<char>,
    whole: &'a str,
    /// The digits after the decimal mark.
    pub fraction: &'a str,
    pub exponent: &'a str,
    pub is_grouped: bool,
}

impl Decimal {
    fn groups(self, c: char) -> bool {
        matches!(c, ' ' | '\u{A0}' | '\u{202F}' | '\'' | '’')
            || c == if self == Decimal::Point { ',' } else { '.' }
    }
}

fn digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// Whether reading the cell as a number would lose something: `007`, or a telephone number with a plus.
pub fn is_code(cell: &str) -> bool {
    match cell.as_bytes() {
        [b'0', second, ..] | [b'-' | b'+', b'0', second, ..] => second.is_ascii_digit(),
        [b'+', rest @ ..] => rest.len() >= 8 && rest.iter().all(u8::is_ascii_digit),
        _ => false,
    }
}

impl Numeral<'_> {
    pub fn of(cell: &str, decimal: Decimal) -> Option<Numeral<'_>> {
        let sign = cell.chars().next().filter(|c| matches!(c, '+' | '-' | '−'));
        let unsigned = &cell[sign.map_or(0, char::len_utf8)..];
        let (lead, mut rest) = digits(unsigned);
        while let Some((group, after)) = rest.strip_prefix(|c| decimal.groups(c)).map(digits) {
            if group.len() != 3 || !(1..=3).contains(&lead.len()) || lead.starts_with('0') {
                return None;
            }
            rest = after;
        }
        let whole = &unsigned[..unsigned.len() - rest.len()];
        let (fraction, exponent) = match rest.strip_prefix(if decimal == Decimal::Point { '.' } else { ',' })
        {
            Some(rest) => Some(digits(rest)).filter(|(fraction, _)| !fraction.is_empty())?,
            None if whole.is_empty() => return None,
            None => ("", rest),
        };
        if !exponent.is_empty() {
            let power = exponent.strip_prefix(['e', 'E'])?;
            // `12E5` is more often a code than a number; spreadsheets write `1.2E+06`.
            let power = power.strip_prefix(['+', '-']).or((!fraction.is_empty()).then_some(power))?;
            if power.is_empty() || !digits(power).1.is_empty() {
                return None;
            }
        }
        Some(Numeral { sign, whole, fraction, exponent, is_grouped: whole.len() > lead.len() })
    }

    pub fn is_integer(&self) -> bool {
        self.fraction.is_empty() && self.exponent.is_empty()
    }

    /// `None` if it is too large.
    pub fn value(&self) -> Option<Number> {
        let is_negative = self.sign.is_some_and(|sign| sign != '+');
        if self.is_integer() && !self.is_grouped {
            return parse_number(self.whole, is_negative);
        }
        let mut plain = String::with_capacity(32);
        plain.extend(self.whole.chars().filter(char::is_ascii_digit));
        plain.extend([if self.fraction.is_empty() { "" } else { "." }, self.fraction, self.exponent]);
        parse_number(&plain, is_negative)
    }
}

pub fn value(cell: &str, decimal: Decimal) -> Option<Number> {
    Numeral::of(cell, decimal)?.value()
}

/// Whether it is a number with either decimal mark.
pub fn is_number(cell: &str) -> bool {
    !is_code(cell)
        && [Decimal::Point, Decimal::Comma].into_iter().any(|mark| Numeral::of(cell, mark).is_some())
}

/// Whether a person would take the cell for a number, as with `(9)`, `$5` and `40%`.
pub fn looks_numeric(cell: &str) -> bool {
    let core = cell.trim_matches(|c: char| c.is_whitespace() || "()-−$€£¥%<>~".contains(c));
    let is_digits = core.chars().all(|c| c.is_numeric() || c.is_whitespace() || ".,'’．".contains(c));
    let is_date_or_version = core.matches('.').count() > 1 && !is_number(core);
    is_number(core)
        || core.starts_with(char::is_numeric) && is_digits && !is_code(core) && !is_date_or_version
}

/// Whether the cell says that there is no value.
pub fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 11] = ["", "-", "–", "—", "?", ".", "na", "n/a", "nan", "null", "none"];
    WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell))
        || cell.starts_with('#') && (cell.ends_with(['!', '?']) || cell == "#N/A")
}
