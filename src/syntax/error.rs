//! Places in source text, and what can be wrong there.

use serde::Serialize;

use super::escape_controls;

/// A range of bytes in a source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start, end }
    }
}

/// The mistakes that a caller treats specially.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// An operator or an operand is missing between two tokens.
    Missing,
    /// A clause's head is not one atom.
    IndefiniteHead,
    /// A clause is for a built-in that cannot be replaced.
    BuiltinHead,
    Other,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct SyntaxError {
    pub kind: ErrorKind,
    pub span: Span,
    pub message: String,
    pub hint: Option<String>,
    /// The text ended too early: another line could still complete it.
    pub incomplete: bool,
}

impl SyntaxError {
    pub fn new(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError { kind: ErrorKind::Other, span, message: message.into(), hint: None, incomplete: false }
    }

    pub fn of_kind(self, kind: ErrorKind) -> SyntaxError {
        SyntaxError { kind, ..self }
    }

    pub fn hint(mut self, hint: impl Into<String>) -> SyntaxError {
        self.hint = Some(hint.into());
        self
    }

    pub fn incomplete_if(mut self, incomplete: bool) -> SyntaxError {
        self.incomplete = incomplete;
        self
    }
}

/// A place as people count it, with enough of its line to show.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Place {
    pub file: String,
    pub line: usize,
    pub column: usize,
    /// The line before the marked part, the marked part, and the rest; each cut to fit a screen.
    #[serde(skip)]
    pub excerpt: [String; 3],
}

impl Place {
    /// A line of a file whose text is not at hand.
    pub fn line_of(file: &str, line: usize) -> Place {
        Place { file: file.to_owned(), line, column: 1, excerpt: Default::default() }
    }
}

/// A text and the name under which it is shown.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub name: &'a str,
    pub text: &'a str,
    pub first_line: usize,
}

impl<'a> Source<'a> {
    pub fn new(name: &'a str, text: &'a str) -> Self {
        Source { name, text, first_line: 1 }
    }

    pub fn place(&self, span: Span) -> Place {
        let start = self.text.floor_char_boundary(span.start);
        let (before, rest) = self.text.split_at(start);
        let left = &before[before.rfind('\n').map_or(0, |at| at + 1)..];
        let rest = &rest[..rest.find('\n').unwrap_or(rest.len())];
        let (marked, right) = rest.split_at(rest.floor_char_boundary(span.end.saturating_sub(start)));
        let column = left.chars().count() + 1;
        let shown = |text: &str| escape_controls(&text.replace('\t', " ")).into_owned();
        let left = match left.char_indices().rev().nth(60) {
            Some((at, _)) => format!("…{}", shown(&left[at..])),
            None => shown(left),
        };
        let start_of = |text: &str, most| shown(&super::abbreviate(text, most));
        let right = if marked.chars().nth(60).is_some() { "" } else { right };
        Place {
            file: self.name.to_owned(),
            line: self.first_line + before.bytes().filter(|&byte| byte == b'\n').count(),
            column,
            excerpt: [left, start_of(marked, 60), start_of(right, 60)],
        }
    }
}
