//! Semantic markup, so that one layout serves colour, plain text and ASCII.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::outcome::{AnswerClause, Cited, Code, Port};
use crate::syntax::{escape_controls, to_ascii};

/// What a piece of text is. Colour only ever repeats what the words say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

#[derive(Clone, Debug, Default)]
pub struct Line(Vec<(Style, String)>);

impl Line {
    pub fn of(style: Style, text: impl ToString) -> Line {
        Line::default().add(style, text)
    }

    pub fn add(mut self, style: Style, text: impl ToString) -> Line {
        self.0.push((style, text.to_string()));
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
    fn margin(&self) -> String {
        let onward = |c| match c {
            '│' | '├' => Some('│'),
            ' ' | '└' | '─' => Some(' '),
            _ => None,
        };
        self.0.iter().flat_map(|(_, text)| text.chars()).map_while(onward).collect()
    }

    /// The pieces that hold any text, with control characters escaped.
    pub fn spans(&self) -> impl Iterator<Item = (Style, Cow<'_, str>)> {
        self.0
            .iter()
            .filter(|(_, text)| !text.is_empty())
            .map(|(style, text)| (*style, escape_controls(text)))
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|(_, text)| text.is_empty())
    }
}

/// The parts that hold any text, with `gap` between them.
pub fn joined(parts: impl IntoIterator<Item = Line>, gap: &str) -> Line {
    let parts = parts.into_iter().filter(|part| !part.is_empty());
    parts.reduce(|line, part| line.plain(gap).then(part)).unwrap_or_default()
}

pub fn aside(text: Option<impl ToString>) -> Line {
    text.map(|text| Line::of(Style::Aside, text)).unwrap_or_default()
}

/// How one stream is written.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    /// Whoever sets this also sets `colored`'s override, which on its own looks only at standard output.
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
    fn spell<'a>(&self, style: Style, text: &'a str) -> Cow<'a, str> {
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

/// Lines on their way to a stream. After a failed write it drops the rest, and reports that at the end.
pub struct Page<'a> {
    out: &'a mut dyn Write,
    pub look: Look,
    result: io::Result<()>,
}

impl<'a> Page<'a> {
    pub fn new(out: &'a mut dyn Write, look: Look) -> Page<'a> {
        Page { out, look, result: Ok(()) }
    }

    pub fn finish(self) -> io::Result<()> {
        self.result
    }

    pub fn has_failed(&self) -> bool {
        self.result.is_err()
    }

    /// The columns that `line` takes.
    pub fn width(&self, line: &Line) -> usize {
        line.0.iter().map(|(style, text)| self.look.spell(*style, text).width()).sum()
    }

    /// Writes part of a line, with no allocation where the text is plain ASCII.
    pub fn span(&mut self, style: Style, text: &str) {
        let text = self.look.spell(style, text);
        self.write(&self.look.paint(style, &text));
    }

    /// A program's own output. Of the control characters, only line ends and tabs get through.
    pub fn verbatim(&mut self, text: &str) {
        for piece in text.split_inclusive(['\n', '\t']) {
            let (words, end) = piece.split_at(piece.trim_end_matches(['\n', '\t']).len());
            self.write(&escape_controls(words));
            self.write(end);
        }
    }

    pub fn end_line(&mut self) {
        self.write("\n");
    }

    fn write(&mut self, text: &str) {
        if self.result.is_ok() {
            self.result = self.out.write_all(text.as_bytes());
        }
    }

    pub fn line(&mut self, line: &Line) {
        line.0.iter().for_each(|(style, text)| self.span(*style, text));
        self.end_line();
    }

    /// Sentences after `lead`, wrapped at the width, with later lines indented to stand under the first.
    pub fn paragraph(&mut self, lead: Line, text: &str) {
        let indent = self.width(&lead).min(12);
        self.hanging(lead, indent, text);
    }

    /// Sentences after `lead`, wrapped at the width, with later lines indented by `indent`.
    pub fn hanging(&mut self, lead: Line, indent: usize, text: &str) {
        let (mut column, mut line, mut words) = (self.width(&lead), lead, String::new());
        for word in text.split(' ') {
            let width = self.look.spell(Style::Plain, word).width();
            if !words.is_empty() && column + 1 + width > self.look.width {
                self.line(&line.plain(std::mem::take(&mut words)));
                (column, line) = (indent, Line::of(Style::Plain, " ".repeat(indent)));
            }
            let gap = if words.is_empty() { "" } else { " " };
            column += gap.len() + width;
            words.extend([gap, word]);
        }
        self.line(&line.plain(words));
    }

    pub fn notes(&mut self, notes: &[String]) {
        notes.iter().for_each(|note| self.paragraph(Line::of(Style::Aside, "note: "), note));
    }

    /// Lines with their annotations in a column to the right. One that does not fit there goes below.
    pub fn annotated(&mut self, rows: &[(Line, Line)]) {
        const GAP: usize = 4;
        let most = self.look.width;
        let sizes: Vec<_> = rows.iter().map(|(line, note)| (self.width(line), self.width(note))).collect();
        let fits = |column: usize, &(line, note): &(usize, usize)| {
            note > 0 && line + 2 <= column && column + note <= most
        };
        let best = (0..most)
            .min_by_key(|&column| Reverse(sizes.iter().filter(|size| fits(column, size)).count()))
            .unwrap_or(0);
        let widest_note = sizes.iter().filter(|size| fits(best, size)).map(|size| size.1).max().unwrap_or(0);
        let column = (best + GAP - 2).min(most - widest_note);
        for ((line, note), &(width, note_width)) in rows.iter().zip(&sizes) {
            if let Some(start) = [column, width + 2].into_iter().find(|&at| fits(at, &(width, note_width))) {
                self.line(&line.clone().plain(" ".repeat(start - width)).then(note.clone()));
                continue;
            }
            self.folded(line);
            if note_width > 0 {
                self.folded(&aside(Some(line.margin())).plain(" ".repeat(2 * GAP)).then(note.clone()));
            }
        }
    }

    /// A line that is broken between its pieces, where the look asks for that.
    fn folded(&mut self, line: &Line) {
        let (margin, mut part, mut column) = (line.margin() + "    ", Line::default(), 0);
        for (style, text) in &line.0 {
            let width = self.look.spell(*style, text).width();
            // Punctuation stays with what it follows, in the room that is left for it.
            let begins = text.starts_with(|c: char| !matches!(c, ',' | ' ' | '}' | ')'));
            if self.look.folds
                && begins
                && column + width + 3 > self.look.width
                && column > self.look.width / 2
            {
                self.line(&std::mem::replace(&mut part, Line::of(Style::Aside, &margin)));
                column = margin.width();
            }
            (part, column) = (part.add(*style, text), column + width);
        }
        self.line(&part);
    }

    pub fn column_widths(&self, rows: &[Vec<Line>]) -> Vec<usize> {
        let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
        for row in rows {
            widths.iter_mut().zip(row).for_each(|(width, cell)| *width = self.width(cell).max(*width));
        }
        widths
    }

    /// Cells in left-aligned columns, two spaces apart.
    pub fn grid(&mut self, rows: &[Vec<Line>]) {
        let widths = self.column_widths(rows);
        for row in rows {
            let (mut line, mut owed) = (Line::default(), 0);
            for (cell, width) in row.iter().zip(&widths) {
                if !cell.is_empty() {
                    line = line.plain(" ".repeat(std::mem::take(&mut owed))).then(cell.clone());
                }
                owed += width + 2 - self.width(cell);
            }
            self.line(&line);
        }
    }
}
