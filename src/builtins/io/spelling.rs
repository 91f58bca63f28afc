//! Numbers as SWI-Prolog spells them.

use crate::logic::Number;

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
