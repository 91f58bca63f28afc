//! The values of numerals.

use num_bigint::BigInt;

use super::Dialect;
use super::dialect::Notation;
use super::lexer::{self, Kind};
use crate::logic::{MAX_DIGITS, Number, Operators};

/// The number that is the whole of `text`, after any white space and one sign.
pub fn read_number(text: &str) -> Option<Number> {
    let signed = text.trim_start();
    let numeral = signed.strip_prefix(['-', '+']).unwrap_or(signed);
    // Most texts are plain integers or no numbers at all, and need no lexer.
    numeral.starts_with(|c: char| c.is_ascii_digit()).then_some(())?;
    if let Ok(value) = signed.parse() {
        return Some(Number::Integer(value));
    }
    let token = lexer::program_token_at(numeral, 0, Notation::new(Dialect::Prolog, Operators::DEFAULT));
    (token.kind == Kind::Number && token.source(numeral) == numeral).then_some(())?;
    parse_number(numeral, signed.starts_with('-'))
}

/// The value of a number token, unless it is too large or has an escape that means nothing.
pub(super) fn parse_number(token: &str, negative: bool) -> Option<Number> {
    let sign: i64 = if negative { -1 } else { 1 };
    if let Ok(value) = token.parse::<i64>() {
        return Some(Number::Integer(sign * value));
    }
    let (digits, radix) = match (token.split_once('\''), token.split_at_checked(2)) {
        (Some(("0", character)), _) => return code(character).map(|c| Number::Integer(sign * c as i64)),
        (Some((radix, digits)), _) => (digits, radix.parse().ok()?),
        (_, Some(("0x", digits))) => (digits, 16),
        (_, Some(("0o", digits))) => (digits, 8),
        (_, Some(("0b", digits))) => (digits, 2),
        _ if token.ends_with("Inf") => return Some(Number::Float(sign as f64 * f64::INFINITY)),
        _ if token.ends_with("NaN") => return Some(Number::Float(f64::NAN)),
        _ if token.contains(['.', 'e', 'E']) => {
            return Number::float(sign as f64 * token.parse::<f64>().ok()?);
        }
        _ => (token, 10),
    };
    if digits.len() as f64 * f64::from(radix).log10() > MAX_DIGITS as f64 {
        return None;
    }
    BigInt::parse_bytes(digits.as_bytes(), radix).map(|value| (value * sign).into())
}

/// The character that is written after `0'`.
fn code(written: &str) -> Option<char> {
    if written.starts_with('\\') {
        lexer::unquote(&format!("'{written}'")).ok()?.parse().ok()
    } else {
        written.chars().next()
    }
}
