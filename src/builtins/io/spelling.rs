//! Constants as SWI-Prolog spells them.

use std::borrow::Cow;
use std::fmt::Write;

use crate::logic::Number;
use crate::syntax::lexer::is_blank;

pub fn is_alphanumeric(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_continue(c)
}

pub fn is_symbol(c: char) -> bool {
    if c.is_ascii() { "+-*/\\^<>=~:.?@#&$".contains(c) } else { !is_alphanumeric(c) && !is_hidden(c) }
}

fn is_hidden(c: char) -> bool {
    c.is_control() || c != ' ' && is_blank(c)
}

/// A name as `writeq/1` writes it.
pub fn quoted_name(name: &str) -> Cow<'_, str> {
    let is_word = name.starts_with(|c: char| c.is_alphabetic() && !c.is_uppercase())
        && name.chars().all(is_alphanumeric);
    let is_symbolic = || !matches!(name, "" | ".") && !name.starts_with("/*") && name.chars().all(is_symbol);
    if is_word || matches!(name, "[]" | "{}" | "!" | ";") || is_symbolic() {
        name.into()
    } else {
        quoted(name, '\'').into()
    }
}

pub fn quoted(text: &str, mark: char) -> String {
    let mut out = String::from(mark);
    for c in text.chars() {
        match c {
            '\u{7}'..='\r' => out.extend(['\\', char::from(b"abtnvfr"[c as usize - 7])]),
            _ if c == mark || c == '\\' => out.extend(['\\', c]),
            _ if is_hidden(c) => drop(write!(out, "\\x{:X}\\", c as u32)),
            _ => out.push(c),
        }
    }
    out.push(mark);
    out
}

/// A float has the fewest digits that read back, and an exponent from 1.0e15 up and below 0.0001.
pub fn number(number: &Number) -> String {
    let value = match *number {
        Number::Float(value) if value.is_finite() => value,
        _ => return number.to_string(),
    };
    let (digits, exponent) = split_exponent(&format!("{value:e}"));
    let (digits, exponent) = match exponent {
        -4..15 => (value.to_string(), String::new()),
        _ => (digits, format!("e{exponent:+}")),
    };
    format!("{digits}{}{exponent}", if digits.contains('.') { "" } else { ".0" })
}

fn split_exponent(text: &str) -> (String, i64) {
    let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
    (digits.to_owned(), exponent.parse().unwrap_or(0))
}

/// No float has a digit other than 0 past this many places, and Rust's formatting takes no more than 65,535.
const MOST_PLACES: usize = 1100;

/// C's `%f`.
pub fn fixed(value: f64, places: usize) -> String {
    format!("{value:.*}{}", places.min(MOST_PLACES), "0".repeat(places.saturating_sub(MOST_PLACES)))
}

/// C's `%e`.
pub fn scientific(value: f64, places: usize) -> String {
    let (digits, exponent) = split_exponent(&format!("{value:.*e}", places.min(MOST_PLACES)));
    format!("{digits}{}e{exponent:+03}", "0".repeat(places.saturating_sub(MOST_PLACES)))
}

/// C's `%g`.
pub fn general(value: f64, significant: usize) -> String {
    let places = significant.clamp(1, MOST_PLACES) - 1;
    let (digits, exponent) = split_exponent(&format!("{value:.places$e}"));
    let trimmed = |digits: &str| {
        if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits }
            .to_owned()
    };
    if (-4..=places as i64).contains(&exponent) {
        trimmed(&fixed(value, (places as i64 - exponent) as usize))
    } else {
        format!("{}e{exponent:+03}", trimmed(&digits))
    }
}

/// The numeral of an integer, with a point before its last `places` digits, and `separator` between groups of `group`.
pub fn decimal(numeral: &str, places: usize, separator: &str, group: usize) -> String {
    let digits = numeral.trim_start_matches('-');
    let mut out = numeral[..numeral.len() - digits.len()].to_owned();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    for (place, digit) in whole.chars().enumerate() {
        if place > 0 && (whole.len() - place).is_multiple_of(group) {
            out.push_str(separator);
        }
        out.push(digit);
    }
    if places > 0 { format!("{out}.{fraction}") } else { out }
}
