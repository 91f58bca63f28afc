//! Reading back what `:save` is about to write, so that it can say what the file will not give back.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::directives::Directive;
use super::program::Part;
use super::{Session, disk};
use crate::kb::{ClauseId, Declaration, Origin};
use crate::logic::Term;
use crate::outcome::{Cited, Problem, counted};
use crate::syntax::{Source, SyntaxError};

/// How a text differs from the knowledge base that it was written from.
pub struct ReadBack {
    /// The first statement that cannot be read.
    pub error: Option<SyntaxError>,
    /// The clauses that it has in another form, or not at all.
    pub changed: Vec<ClauseId>,
}

impl Session {
    /// Reads `text` as a new session would read the file at `path`. Only its declarations are carried out.
    pub(crate) fn read_back(&self, path: &Path, text: &str) -> Result<ReadBack, Problem> {
        // With a copy of the terms, equal clauses have equal handles.
        let (mut reader, name) =
            (Session { terms: self.terms.clone(), ..self.empty_copy() }, disk::shown(path));
        reader.settings.limits.memory = None;
        let mut found: FxHashMap<(Term, Box<[Term]>), usize> = FxHashMap::default();
        let (mut unread, mut error, mut expected) = (Some(0), None, self.kb.clauses().peekable());
        while let Some(position) = unread {
            let program =
                reader.read_program(Source::new(&name, text), disk::dialect(path), position, None)?;
            for clause in program.clauses() {
                // Mostly they come in order, and need not be looked up.
                if expected.next_if(|&id| self.kb.written(id).is_variant_of(clause)).is_none() {
                    *found.entry((clause.head, clause.body().into())).or_default() += 1;
                }
            }
            (unread, error) = (program.unread, error.or(program.errors.into_iter().next()));
            for part in program.parts {
                if let Part::Directive(Directive::Declarations(declarations), ..) = part {
                    reader.make_declarations(declarations, Origin::TYPED);
                }
            }
        }
        let is_changed = |&id: &ClauseId| {
            let clause = self.kb.written(id);
            let copies = found.get_mut(&(clause.head, clause.body().into())).filter(|copies| **copies > 0);
            copies.map(|copies| *copies -= 1).is_none()
        };
        Ok(ReadBack { error, changed: expected.filter(is_changed).collect() })
    }

    /// What there is to say of the clauses that the file at `path` does not give back as they are.
    pub(crate) fn changes_in(&self, path: &Path, changed: &[ClauseId]) -> Option<Problem> {
        let first = Cited::new(&self.kb, &self.terms, *changed.first()?);
        let (name, count) = (disk::shown(path), counted(changed.len(), "clause"));
        let such = if changed.len() > 1 { ", such as this one" } else { "" };
        let problem =
            Problem::new(format!("loading {name} will not give back {count} in the same form{such}:"));
        Some(problem.detail(first).hint(":save FILE.ron keeps every clause as it is"))
    }

    /// What there is to say of the constants and replies that the file at `path` does not hold.
    pub(crate) fn declarations_left_out(&self, path: &Path) -> Option<Problem> {
        let is_program = matches!(disk::extension(path).as_str(), "pl" | "lp");
        let is_left_out = |declaration: &Declaration| match declaration {
            Declaration::Constant(_) => disk::extension(path) == "pl",
            Declaration::Reply { .. } => is_program || self.wording().spell(declaration).is_none(),
            _ => false,
        };
        let count = self.kb.declarations().filter(|(_, declaration)| is_left_out(declaration)).count();
        let cause = if is_program {
            "a program has no replies or :constants"
        } else {
            "a reply is too large to write"
        };
        let message = format!("left {} out of {}: {cause}", counted(count, "declaration"), disk::shown(path));
        (count > 0).then(|| Problem::new(message))
    }
}

#[cfg(all(test, feature = "cli"))]
mod tests;
