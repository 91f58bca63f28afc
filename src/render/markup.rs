//! Semantic markup, so that one layout serves colour, plain text and ASCII.

use std::borrow::Cow;

use serde::Serialize;

use crate::outcome::{AnswerClause, Cited, Code, Growth, Port, Verdict};
use crate::syntax::{escape_controls, to_ascii};

/// What a piece of text is. Colour only ever repeats what the words say.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Style {
    Plain,
    /// A term or a clause.
    Code,
    /// Our own Greek letters, which ASCII spells out: γ, φ, π.
    Notation,
    /// An annotation, or the lines of a tree.
    Aside,
    Heading,
    /// The selected atom, or the one just added.
    Focus,
    ClauseNumber,
    Good,
    Bad,
    Caution,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Span {
    pub style: Style,
    pub text: String,
    /// What a click on it runs, where there is a pointer.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub command: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Line(pub(super) Vec<Span>);

impl Line {
    pub fn of(style: Style, text: impl ToString) -> Line {
        Line::default().add(style, text)
    }

    pub fn add(mut self, style: Style, text: impl ToString) -> Line {
        self.0.push(Span { style, text: text.to_string(), command: None });
        self
    }

    /// The same text, on which a click runs `command`.
    pub fn offering(mut self, command: &str) -> Line {
        self.0.iter_mut().for_each(|span| span.command = Some(command.to_owned()));
        self
    }

    /// The same line, which ends with `clause`, where a click on an atom selects it.
    pub fn offering_atoms(mut self, clause: &AnswerClause) -> Line {
        // Where some are left out, the place of an atom is not its number.
        if !clause.goals.iter().any(|goal| goal.0.starts_with('…')) {
            let atoms = self.0.iter_mut().rev().step_by(2).zip((1..=clause.goals.len()).rev());
            atoms.for_each(|(span, number)| span.command = Some(format!(":select {number}")));
        }
        self
    }

    pub fn plain(self, text: impl ToString) -> Line {
        self.add(Style::Plain, text)
    }

    pub fn code(self, text: impl ToString) -> Line {
        self.add(Style::Code, text)
    }

    pub fn aside(self, text: impl ToString) -> Line {
        self.add(Style::Aside, text)
    }

    /// `(3) c ← e`.
    pub fn cite(self, clause: &Cited) -> Line {
        self.add(Style::ClauseNumber, format!("({}) ", clause.number)).code(&clause.text)
    }

    pub fn then(mut self, rest: Line) -> Line {
        self.0.extend(rest.0);
        self
    }

    /// `items` with `gap` between them.
    pub fn list<T: ToString>(self, items: impl IntoIterator<Item = (Style, T)>, gap: &str) -> Line {
        let items = items.into_iter().enumerate();
        items.fold(self, |line, (at, (style, item))| {
            line.code(if at == 0 { "" } else { gap }).add(style, item)
        })
    }

    /// `yes ← a ∧ b`, with the selected atom marked.
    pub fn answer_clause(self, clause: &AnswerClause) -> Line {
        let style = |at| if clause.selected == Some(at) { Style::Focus } else { Style::Code };
        let goals = clause.goals.iter().enumerate().map(|(at, goal)| (style(at), goal));
        self.code(&clause.head).code(if clause.goals.is_empty() { " ←" } else { " ← " }).list(goals, " ∧ ")
    }

    /// `γ2: yes ← a ∧ b`.
    pub fn gamma(index: usize, clause: &AnswerClause) -> Line {
        Line::of(Style::Notation, format!("γ{index}: ")).answer_clause(clause)
    }

    /// `C = {a, b}` with the new atoms marked, if C is short enough to show.
    pub fn consequences(growth: &Growth) -> Option<Line> {
        let is_new = |atom: &Code| growth.added.iter().any(|derived| derived.atom == *atom);
        let styled = |atom| (if is_new(atom) { Style::Focus } else { Style::Code }, atom);
        Some(Line::of(Style::Code, "C = {").list(growth.set.as_ref()?.iter().map(styled), ", ").code("}"))
    }

    pub fn verdict(verdict: Verdict) -> Line {
        match verdict {
            Verdict::Yes => Line::of(Style::Good, "yes"),
            Verdict::No => Line::of(Style::Bad, "no"),
            Verdict::Unknown => Line::of(Style::Caution, "unknown"),
        }
    }

    /// `Call: (2) fruit(F)`, indented by its depth.
    pub fn port(port: Port, depth: usize, goal: &Code) -> Line {
        let (style, name) = match port {
            Port::Call => (Style::Heading, "Call"),
            Port::Exit => (Style::Good, "Exit"),
            Port::Redo => (Style::Caution, "Redo"),
            Port::Fail => (Style::Bad, "Fail"),
            Port::Exception => (Style::Bad, "Exception"),
        };
        let indent = "  ".repeat(depth.saturating_sub(1).min(16));
        Line::of(Style::Plain, indent).add(style, format!("{name}:")).aside(format!(" ({depth}) ")).code(goal)
    }

    /// Its indentation, with the lines of a tree carried on downwards.
    pub(super) fn margin(&self) -> String {
        let onward = |c| match c {
            '│' | '├' => Some('│'),
            ' ' | '└' | '─' => Some(' '),
            _ => None,
        };
        self.0.iter().flat_map(|span| span.text.chars()).map_while(onward).collect()
    }

    /// The pieces that hold any text, with control characters escaped.
    pub fn spans(&self) -> impl Iterator<Item = (Style, Cow<'_, str>)> {
        self.0
            .iter()
            .filter(|span| !span.text.is_empty())
            .map(|span| (span.style, escape_controls(&span.text)))
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|span| span.text.is_empty())
    }
}

/// The parts that hold any text, with `gap` between them.
pub fn joined(parts: impl IntoIterator<Item = Line>, gap: &str) -> Line {
    let parts = parts.into_iter().filter(|part| !part.is_empty());
    parts.reduce(|line, part| line.plain(gap).then(part)).unwrap_or_default()
}

pub fn cited(clause: Option<&Cited>) -> Line {
    clause.map(|clause| Line::default().cite(clause)).unwrap_or_default()
}

pub fn aside(text: Option<impl ToString>) -> Line {
    text.map(|text| Line::of(Style::Aside, text)).unwrap_or_default()
}

/// How one stream is written.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    /// Code that sets this must also set `colored`'s override, which on its own looks only at standard output.
    pub colour: bool,
    pub ascii: bool,
    pub width: usize,
    /// Whether a step that is too wide goes on in the next line. A program that reads it wants it in one.
    pub folds: bool,
}

impl Default for Look {
    fn default() -> Self {
        Look { colour: false, ascii: false, width: 80, folds: false }
    }
}

impl Look {
    pub(super) fn spell<'a>(&self, style: Style, text: &'a str) -> Cow<'a, str> {
        let text = escape_controls(text);
        if !self.ascii || text.is_ascii() {
            return text;
        }
        let text = to_ascii(&text);
        match style {
            Style::Notation => text.replace('γ', "g").replace('φ', "phi").replace('π', "pi").into(),
            Style::Code | Style::Focus => text.into_owned().into(),
            _ => ('0'..='9')
                .chain(['n'])
                .fold(text.into_owned(), |text, n| text.replace(&format!("γ{n}"), &format!("g{n}")))
                .into(),
        }
    }

    #[cfg(not(feature = "cli"))]
    pub fn paint<'a>(&self, _: Style, text: &'a str) -> Cow<'a, str> {
        text.into()
    }

    #[cfg(feature = "cli")]
    pub fn paint<'a>(&self, style: Style, text: &'a str) -> Cow<'a, str> {
        use colored::Colorize;

        let painted = match style {
            _ if !self.colour => return text.into(),
            Style::Plain | Style::Code => return text.into(),
            Style::Notation | Style::Heading => text.bold(),
            Style::Aside => text.cyan(),
            Style::Focus => text.bold().underline(),
            Style::ClauseNumber => text.magenta(),
            Style::Good => text.green().bold(),
            Style::Bad => text.red().bold(),
            Style::Caution => text.yellow().bold(),
        };
        painted.to_string().into()
    }
}
