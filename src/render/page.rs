//! Laying lines out within a width: paragraphs, columns and annotations.

use std::cmp::Reverse;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::markup::{Line, Look, Span, Style, aside};
use crate::syntax::escape_controls;

enum Destination<'a> {
    Stream(&'a mut dyn Write),
    /// For a host that has its own way to show each style.
    Spans(&'a mut Vec<Span>),
}

/// Lines on their way to a stream. After a failed write it drops the rest, and reports that at the end.
pub struct Page<'a> {
    out: Destination<'a>,
    pub look: Look,
    result: io::Result<()>,
}

impl<'a> Page<'a> {
    pub fn new(out: &'a mut dyn Write, look: Look) -> Page<'a> {
        Page { out: Destination::Stream(out), look, result: Ok(()) }
    }

    pub fn finish(self) -> io::Result<()> {
        self.result
    }

    pub fn has_failed(&self) -> bool {
        self.result.is_err()
    }

    /// The columns that `line` takes.
    pub fn width(&self, line: &Line) -> usize {
        line.0.iter().map(|span| self.look.spell(span.style, &span.text).width()).sum()
    }

    /// Writes part of a line, with no allocation where the text is plain ASCII.
    pub fn span(&mut self, style: Style, text: &str) {
        self.write(style, &self.look.spell(style, text), None);
    }

    /// A program's own output. Of the control characters, only line ends and tabs get through.
    pub fn verbatim(&mut self, text: &str) {
        for piece in text.split_inclusive(['\n', '\t']) {
            let (words, end) = piece.split_at(piece.trim_end_matches(['\n', '\t']).len());
            self.write(Style::Plain, &escape_controls(words), None);
            self.write(Style::Plain, end, None);
        }
    }

    pub fn end_line(&mut self) {
        self.write(Style::Plain, "\n", None);
    }

    fn write(&mut self, style: Style, text: &str, command: Option<&str>) {
        match &mut self.out {
            _ if self.result.is_err() => {}
            Destination::Stream(out) => self.result = out.write_all(self.look.paint(style, text).as_bytes()),
            Destination::Spans(spans) => {
                let style = if style == Style::Code { Style::Plain } else { style };
                match spans.last_mut() {
                    Some(last) if last.style == style && last.command.as_deref() == command => {
                        last.text.push_str(text)
                    }
                    _ if text.is_empty() => {}
                    _ => spans.push(Span { style, text: text.into(), command: command.map(Into::into) }),
                }
            }
        }
    }

    pub fn line(&mut self, line: &Line) {
        for Span { style, text, command } in &line.0 {
            self.write(*style, &self.look.spell(*style, text), command.as_deref());
        }
        self.end_line();
    }

    /// A line that has one style.
    pub fn styled(&mut self, style: Style, text: impl ToString) {
        self.line(&Line::of(style, text));
    }

    /// Sentences, wrapped at the width.
    pub fn prose(&mut self, text: &str) {
        self.paragraph(Line::default(), text);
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
    pub fn annotated(&mut self, rows: impl IntoIterator<Item = (Line, Line)>) {
        const GAP: usize = 4;
        let (rows, most) = (Vec::from_iter(rows), self.look.width);
        let sizes: Vec<_> = rows.iter().map(|(line, note)| (self.width(line), self.width(note))).collect();
        let fits = |column: usize, &(line, note): &(usize, usize)| {
            note > 0 && line + 2 <= column && column + note <= most
        };
        let best = (0..most)
            .min_by_key(|&column| Reverse(sizes.iter().filter(|size| fits(column, size)).count()))
            .unwrap_or(0);
        let widest_note = sizes.iter().filter(|size| fits(best, size)).map(|size| size.1).max().unwrap_or(0);
        let column = (best + GAP - 2).min(most - widest_note);
        for ((line, note), &(width, note_width)) in rows.into_iter().zip(&sizes) {
            if let Some(start) = [column, width + 2].into_iter().find(|&at| fits(at, &(width, note_width))) {
                self.line(&line.plain(" ".repeat(start - width)).then(note));
                continue;
            }
            self.folded(&line);
            if note_width > 0 {
                self.folded(&aside(Some(line.margin())).plain(" ".repeat(2 * GAP)).then(note));
            }
        }
    }

    /// A line that is broken between its pieces, where the look asks for that.
    fn folded(&mut self, line: &Line) {
        let (margin, mut part, mut column) = (line.margin() + "    ", Line::default(), 0);
        for span @ Span { style, text, .. } in &line.0 {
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
            part.0.push(span.clone());
            column += width;
        }
        self.line(&part);
    }

    /// Whether [`Page::grid`] would keep these rows within the width.
    pub fn fits(&self, rows: &[Vec<Line>]) -> bool {
        self.column_widths(rows).iter().map(|width| width + 2).sum::<usize>() <= self.look.width + 2
    }

    fn column_widths(&self, rows: &[Vec<Line>]) -> Vec<usize> {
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

/// Lines as text, with no line end after the last.
pub fn text_of(look: Look, write: impl FnOnce(&mut Page)) -> String {
    let mut bytes = Vec::new();
    write(&mut Page::new(&mut bytes, look));
    bytes.pop_if(|byte| *byte == b'\n');
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Lines as styled pieces, line ends included.
#[cfg_attr(not(feature = "web"), expect(dead_code))]
pub fn spans_of(look: Look, write: impl FnOnce(&mut Page)) -> Vec<Span> {
    let mut spans = Vec::new();
    write(&mut Page { out: Destination::Spans(&mut spans), look, result: Ok(()) });
    spans
}
