//! The parts of an assignment's file, each of which is loaded by itself.
//!
//! A part is the file with the other sections blanked out, so every line keeps its number.

use std::ops::Range;
use std::path::Path;

use super::statement::{Meaning, Medium, Statement};
use super::{Session, disk};
use crate::outcome::{Done, Host, Outcome, Problem, counted};
use crate::syntax::{Dialect, Parser, is_line_end};

pub struct Part {
    pub title: Option<String>,
    /// Whether a `:section` begins it.
    is_section: bool,
    /// The sections before its own.
    blanked: Range<usize>,
    /// Where its questions stand.
    pub own: Range<usize>,
}

impl Part {
    pub fn text(&self, file: &str) -> String {
        let mut text = file[..self.blanked.start].to_owned();
        for c in file[self.blanked.clone()].chars() {
            match is_line_end(c) {
                true => text.push(c),
                false => text.extend(std::iter::repeat_n(' ', c.len_utf8())),
            }
        }
        text + &file[self.blanked.end..self.own.end]
    }
}

/// A quick look for a command, which spares most files a second reading.
pub fn may_have(text: &str, command: &str) -> bool {
    let is_named =
        |after: &str| after.get(..command.len()).is_some_and(|word| word.eq_ignore_ascii_case(command));
    text.split(':').skip(1).any(is_named)
}

impl Session {
    /// A part ends at a `:section`, and at a command that would take clauses from under a question.
    pub(super) fn parts_of(&mut self, text: &str, dialect: Dialect) -> Vec<Part> {
        let mut parts = Vec::new();
        let mut open = Part { title: None, is_section: false, blanked: 0..0, own: 0..text.len() };
        let (mut first_section, mut has_question) = (None, false);
        let mut parser = Parser::new(text, &mut self.terms).in_dialect(dialect);
        while !parser.at_end() {
            let statement = self.language.read(&mut parser, Medium::File);
            let Ok(Statement { meaning: Meaning::Command(name, _), span, .. }) = statement else { continue };
            let own = span.start..text.len();
            let next = match name {
                "section" => {
                    let title = text[span.start..span.end].split_once(char::is_whitespace);
                    let title = title.map(|parts| parts.1.trim().trim_end_matches('.').to_owned());
                    let blanked = *first_section.get_or_insert(span.start)..span.start;
                    Part { title: title.filter(|title| !title.is_empty()), is_section: true, blanked, own }
                }
                "clear" | "retract" | "undo" | "unload" if has_question => {
                    Part { title: None, is_section: false, blanked: open.blanked.clone(), own }
                }
                _ => {
                    has_question |= name == "question";
                    continue;
                }
            };
            (open.own.end, has_question) = (span.start, false);
            parts.push(std::mem::replace(&mut open, next));
        }
        self.restore_notation();
        parts.push(open);
        parts
    }

    /// Loads the section of `text` that has the `wanted` number or title; by default, the last. A text without
    /// sections is loaded whole.
    pub fn load_section(
        &mut self,
        host: &mut dyn Host,
        path: &Path,
        text: &str,
        wanted: Option<&str>,
    ) -> Done {
        let parts =
            if may_have(text, "section") { self.parts_of(text, disk::dialect(path)) } else { Vec::new() };
        let mut sections: Vec<Part> = parts.into_iter().filter(|part| part.is_section).collect();
        let name = disk::shown(path);
        let (Some(last), wanted) = (sections.last_mut(), wanted) else {
            return match wanted {
                Some(_) => Err(Problem::new(format!("{name} has no sections"))),
                None => self.load_text(host, path, text),
            };
        };
        last.own.end = text.len();
        let label = |(number, section): (usize, &Part)| match &section.title {
            Some(title) => format!("{number} ({title})"),
            None => number.to_string(),
        };
        let labels: Vec<String> = (1..).zip(&sections).map(label).collect();
        let is_wanted = |&(number, section): &(usize, &Part)| {
            wanted.is_none_or(|wanted| {
                wanted.parse() == Ok(number)
                    || section
                        .title
                        .as_ref()
                        .is_some_and(|title| title.to_lowercase() == wanted.to_lowercase())
            })
        };
        let Some((number, section)) = (1..).zip(&sections).filter(is_wanted).last() else {
            let problem = Problem::new(format!("give the number or the title of a section of {name}"));
            return Err(problem.hint(format!("they are {}", labels.join(", "))));
        };
        self.load_text(host, path, &section.text(text))?;
        if sections.len() > 1 {
            let all = counted(sections.len(), "section");
            let notice =
                Problem::new(format!("{name} has {all}, and this is section {}", labels[number - 1]));
            host.show(&Outcome::Notice(notice.hint(":section with a number or a title loads another")));
        }
        Ok(())
    }
}
