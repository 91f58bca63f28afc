//! The many ways in which one token can be written, reduced to one.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// Characters that take no room, which PDFs and word processors leave behind.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}')
}

pub fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{B}' | '\u{C}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

pub fn begins_word(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

pub fn continues_word(c: char) -> bool {
    unicode_ident::is_xid_continue(c) || is_invisible(c) || matches!(c, '₀'..='₉')
}

/// An unquoted name or variable as it is compared: in NFKC, without invisible characters.
pub fn word(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { text.chars().filter(|&c| !is_invisible(c)).nfkc().collect() }
}

/// Quoted text as it is compared: in NFC.
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { text.nfc().collect() }
}

/// What stands in the quotes that `text` begins with, and the length of that with its quotes.
pub fn in_quotes(text: &str) -> Option<(&str, usize)> {
    let open = text.chars().next()?;
    let closers = match open {
        '\'' | '‘' | '’' => ['\'', '’'],
        '"' | '“' | '„' => ['"', '”'],
        _ => return None,
    };
    let inner = &text[open.len_utf8()..];
    let ends = |&(at, close): &(usize, &str)| !inner[at + close.len()..].starts_with(char::is_alphanumeric);
    let (at, close) = inner.match_indices(closers).find(ends)?;
    Some((&inner[..at], open.len_utf8() + at + close.len()))
}

/// The operator that one character stands for on its own.
pub fn connective(c: char) -> Option<&'static str> {
    Some(match c {
        // The private-use characters are arrows and wedges in the Symbol and Wingdings fonts.
        '←' | '⟵' | '⇐' | '⟸' | '⬅' | '⇽' | '⭠' | '🡐' | '🡨' | '￩' | '\u{F0AC}' | '\u{F0DF}' => {
            "<-"
        }
        '∧' | '⋀' | '˄' | '\u{F0D9}' => "&",
        '¬' | '∼' | '˜' | '￢' | '\u{F0D8}' => "~",
        ';' | '∨' | '⋁' | '；' => ";",
        '→' | '⟶' | '⇒' | '⟹' | '⊃' => "->",
        '≠' => "\\=",
        '≤' | '⩽' => "=<",
        '≥' | '⩾' => ">=",
        '!' => "!",
        _ => return None,
    })
}

/// The ASCII character that `c` looks like, or `c` itself.
pub fn look_alike(c: char) -> char {
    match c {
        '−' | '–' | '—' | '‐' | '‑' | '‒' | '﹣' => '-',
        '×' | '∗' => '*',
        '∶' => ':',
        '∣' => '|',
        '。' => '.',
        '！'..='～' => char::from_u32(c as u32 - 0xFEE0).unwrap_or(c),
        _ => c,
    }
}

pub fn is_symbol_character(c: char) -> bool {
    "+-*/\\^<>=~:.?@#&$".contains(look_alike(c))
}

/// A run of symbol characters, or a connective, in ASCII.
pub fn symbolic(text: &str) -> Cow<'_, str> {
    match text.chars().next().and_then(connective) {
        Some(operator) => operator.into(),
        None if text.is_ascii() => text.into(),
        None => text.chars().map(look_alike).collect(),
    }
}
