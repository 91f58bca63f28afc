//! Names and texts as they are shown: quoted, escaped, cut short or respelled.

use std::borrow::Cow;
use std::fmt::Write;

use super::lexer::{self, Kind};
use super::spelling;

/// A name as it is written: in quotes unless it reads back without them.
pub fn name_to_source(name: &str) -> Cow<'_, str> {
    let simple = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_');
    let reads_back = || {
        let token = lexer::token_at(name, 0);
        let symbolic = token.kind == Kind::Symbolic && (name == "=.." || !name.contains('.'));
        (token.kind == Kind::Word || symbolic) && token.source(name) == name && token.spelling(name) == name
    };
    if simple || matches!(name, "[]" | "{}") || reads_back() { name.into() } else { quote(name, '\'').into() }
}

/// Characters that could move the cursor or reorder a line if they reached a terminal.
fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

fn push_escaped(out: &mut String, c: char) {
    match c {
        '\n' => out.push_str("\\n"),
        '\t' => out.push_str("\\t"),
        '\r' => out.push_str("\\r"),
        _ if is_control(c) => drop(write!(out, "\\x{:X}\\", c as u32)),
        _ => out.push(c),
    }
}

/// `text` between two of `mark`, with the escapes that Prolog also reads.
pub fn quote(text: &str, mark: char) -> String {
    let mut out = String::from(mark);
    for c in text.chars() {
        if c == mark || c == '\\' {
            out.push('\\');
        }
        push_escaped(&mut out, c);
    }
    out.push(mark);
    out
}

pub fn escape_controls(text: &str) -> Cow<'_, str> {
    if !text.contains(is_control) {
        return text.into();
    }
    let mut out = String::new();
    text.chars().for_each(|c| push_escaped(&mut out, c));
    out.into()
}

/// At most `most` characters of `text`, and `…` if there were more.
pub fn abbreviate(text: &str, most: usize) -> Cow<'_, str> {
    text.char_indices().nth(most).map_or(text.into(), |(at, _)| format!("{}…", &text[..at]).into())
}

/// Respells our notation in ASCII. Users' names, quoted or not, keep their characters.
pub fn to_ascii(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        let in_word = out.ends_with(spelling::continues_word);
        let quoted = (matches!(c, '\'' | '"') && !in_word).then(|| lexer::token_at(rest, 0));
        let length = quoted
            .filter(|token| token.kind != Kind::UnclosedQuote)
            .map_or(c.len_utf8(), |token| token.span.end);
        out.push_str(match c {
            '←' => "<-",
            '∧' => "&",
            '∨' => ";",
            '¬' => "~",
            '↔' => "<->",
            '∃' => "exists ",
            '…' => "...",
            '⊨' => "|=",
            '⊭' => "|/=",
            '✓' => "+",
            '✗' => "x",
            '│' | '├' => "|",
            '└' => "`",
            '─' => "-",
            '┼' | '┬' => "+",
            _ => &rest[..length],
        });
        rest = &rest[length..];
    }
    out.into()
}
