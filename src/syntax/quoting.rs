//! Names and texts as they are shown: quoted, escaped, cut short or respelled.

use std::borrow::Cow;
use std::fmt::Write;

use super::lexer::{self, Kind};
use super::spelling;
use crate::logic::{Defaults, Operators};

/// Whose conventions a term is written by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Answers, traces and `.pon` files.
    Textbook,
    /// `write/1` and its kin, as in SWI-Prolog.
    Prolog,
    /// `.pl` files, which any release of SWI-Prolog must read, and so have more quotes and brackets.
    Export,
}

impl Style {
    /// Whether `name` would be read as something else without quotes.
    #[inline]
    pub fn needs_quotes(self, name: &str) -> bool {
        !(is_identifier(name) || name == "[]" || self.allows_bare(name))
    }

    fn allows_bare(self, name: &str) -> bool {
        // Our reader respells some characters, such as `←` and `ﬁ`.
        let kind = || {
            let token = lexer::token_at(name, 0);
            let is_kept = token.kind == Kind::Stray || token.spelling(name) == name;
            (is_kept && token.source(name) == name).then_some(token.kind)
        };
        match self {
            Style::Export => false,
            _ if name == "{}" => true,
            Style::Textbook if name.contains('.') => name == "=..",
            Style::Textbook => matches!(kind(), Some(Kind::Word | Kind::Symbolic)),
            Style::Prolog if !name.is_ascii() && kind().is_none() => false,
            Style::Prolog if name.starts_with(char::is_alphabetic) => {
                !name.starts_with(char::is_uppercase) && name.chars().all(is_alphanumeric)
            }
            Style::Prolog if matches!(name, "" | ".") || name.starts_with("/*") => false,
            Style::Prolog => matches!(name, "!" | ";") || name.chars().all(is_symbol),
        }
    }

    /// Whether `name`, beside an operator, could be taken for an operator itself or for a part of one.
    pub fn needs_brackets(self, name: &str, operators: &Operators) -> bool {
        match self {
            Style::Textbook if name.starts_with(spelling::is_symbol_character) => !self.needs_quotes(name),
            Style::Textbook => operators.is_operator(name, Defaults::Textbook) && !self.needs_quotes(name),
            Style::Prolog => name == "." || operators.is_operator(name, Defaults::Prolog),
            Style::Export => {
                name != "[]" && !name.contains(char::is_alphanumeric)
                    || operators.is_operator(name, Defaults::PrologFirst)
                    || operators.is_declared(name)
                    // Only SWI-Prolog has these operators.
                    || matches!(name, "divmod" | "tdiv" | "tnot")
            }
        }
    }

    pub fn name(self, name: &str) -> Cow<'_, str> {
        if self.needs_quotes(name) { self.quote(name, '\'').into() } else { name.into() }
    }

    /// `text` between two of `mark`, with escapes that both we and SWI-Prolog read.
    pub fn quote(self, text: &str, mark: char) -> String {
        let mut out = String::from(mark);
        for c in text.chars() {
            match c {
                _ if c == mark || c == '\\' => out.extend(['\\', c]),
                _ if self != Style::Prolog => push_escaped(&mut out, c),
                '\u{7}'..='\r' => out.extend(['\\', char::from(b"abtnvfr"[c as usize - 7])]),
                _ if is_hidden(c) => drop(write!(out, "\\x{:X}\\", c as u32)),
                _ => out.push(c),
            }
        }
        out.push(mark);
        out
    }
}

/// Whether every system reads `name` as a name without quotes.
#[inline]
pub fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_')
}

pub fn name_to_source(name: &str) -> Cow<'_, str> {
    Style::Textbook.name(name)
}

/// Whether SWI-Prolog takes `c` for a part of a word.
pub fn is_alphanumeric(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_continue(c)
}

/// Whether SWI-Prolog takes `c` for a part of a name such as `=..`.
pub fn is_symbol(c: char) -> bool {
    if c.is_ascii() { "+-*/\\^<>=~:.?@#&$".contains(c) } else { !is_alphanumeric(c) && !is_hidden(c) }
}

fn is_hidden(c: char) -> bool {
    c.is_control() || c != ' ' && lexer::is_blank(c)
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

pub fn escape_controls(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) || !text.contains(is_control) {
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
