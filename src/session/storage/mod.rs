//! Saved sessions: a session to a snapshot, and back.

mod format;
mod journal;

use std::collections::BTreeMap;
use std::path::Path;

use format::{Part, Snapshot};
pub use journal::Journal;

use super::files::Open;
use super::settings::{SETTINGS, Setting, Settings};
use super::statement::{Meaning, Medium};
use super::{Session, disk};
use crate::host::{Access, folder_of};
use crate::kb::{ClauseId, DeclarationId, Origin};
use crate::logic::Clause;
use crate::outcome::{Done, Host, Outcome, Problem, counted};
use crate::syntax::{Parser, Printer, abbreviate};

fn spelled(settings: &Settings) -> BTreeMap<String, String> {
    SETTINGS.iter().map(|setting| (setting.name.to_owned(), setting.get(settings))).collect()
}

/// A session file as it was found.
struct Found {
    snapshot: Snapshot,
    snapshot_bytes: u64,
    /// Whether a line can be added at its end: it is UTF-8, and its last line is whole.
    is_appendable: bool,
}

fn read(mut bytes: Vec<u8>, path: &Path) -> Result<Found, Problem> {
    let is_appendable = bytes.ends_with(b"\n") && std::str::from_utf8(&bytes).is_ok() && !bytes.contains(&0);
    format::drop_torn_line(&mut bytes);
    let text = disk::decoded(bytes, path)?.text;
    Ok(Found {
        snapshot: Snapshot::read(&text, path)?,
        snapshot_bytes: format::journal_start(&text) as u64,
        is_appendable,
    })
}

impl Session {
    /// Clauses and declarations, in runs of one origin, for the session file at `path`.
    fn parts(&self, path: &Path, clauses: &[ClauseId], declarations: &[DeclarationId]) -> Vec<Part> {
        let part = |origin: Origin| {
            let file = self.files.known(origin).map(|known| {
                let relative =
                    known.path.strip_prefix(self.files.disk.identity(folder_of(path))).unwrap_or(&known.path);
                format::File { path: relative.to_string_lossy().into_owned(), reload: known.direct }
            });
            Part { file, ..Part::default() }
        };
        let (kb, printer) = (&self.kb, Printer::new(&self.terms).whole());
        let clauses = clauses.chunk_by(|&a, &b| kb.origin(a) == kb.origin(b)).map(|run| Part {
            clauses: run.iter().map(|&id| (kb.number(id), printer.statement(kb.clause(id)))).collect(),
            ..part(kb.origin(run[0]))
        });
        let runs = declarations.chunk_by(|&a, &b| kb.declaration_origin(a) == kb.declaration_origin(b));
        let declarations = runs.map(|run| Part {
            declarations: run
                .iter()
                .filter_map(|&id| self.wording().spell(kb.declaration(id)))
                .map(|code| code.0)
                .collect(),
            ..part(kb.declaration_origin(run[0]))
        });
        clauses.chain(declarations).collect()
    }

    fn snapshot_text(&self, path: &Path) -> Result<String, Problem> {
        let clauses: Vec<ClauseId> = self.kb.clauses().collect();
        let declarations: Vec<DeclarationId> = self.kb.declarations().map(|(id, _)| id).collect();
        let parts = self.parts(path, &clauses, &declarations);
        Snapshot {
            version: format::VERSION,
            settings: spelled(&self.settings),
            next: self.kb.next_number(),
            parts,
        }
        .to_text()
    }

    /// `:save F.ron`. What is there already is replaced only if it is a session that nobody has open.
    pub(crate) fn save_session(&mut self, path: &Path) -> Done {
        if self.journal.as_ref().is_some_and(|journal| journal.is_at(self.files.disk, path)) {
            self.files.permit(path)?;
            return self.rewrite_journal();
        }
        let _held = match journal::hold(self.files.disk, path, Access::Read)? {
            Some(mut file) if file.length().is_ok_and(|length| length.0 > 0) => {
                read(disk::read_file(&mut *file, path, None)?, path)
                    .map_err(|problem| problem.hint("it was not overwritten: choose another name"))?;
                Some(file)
            }
            file => file,
        };
        let text = self.snapshot_text(path)?;
        self.files.write_file(path, &text)
    }

    /// `:load F.ron`: the saved session takes the place of this one, as one undoable change.
    pub fn load_session(&mut self, host: &mut dyn Host, bytes: Vec<u8>, path: &Path) -> Done {
        let snapshot = read(bytes, path)?.snapshot;
        let (name, before) = (disk::shown(path), self.kb.len());
        self.as_one_change(host, format!(":load {}", disk::short(path)), |session, host, floor| {
            session.restore(host, snapshot, path, floor)
        })?;
        let replaced = if before > 0 {
            format!(", in place of {before} (:undo takes this back)")
        } else {
            String::new()
        };
        host.show(&Outcome::notice(format!(
            "restored {} from {name}{replaced}",
            counted(self.kb.len(), "clause")
        )));
        Ok(())
    }

    fn restore(&mut self, host: &mut dyn Host, snapshot: Snapshot, path: &Path, floor: usize) -> Done {
        let damaged = |cause: String| {
            Problem::new(format!("{} is damaged: {cause}", disk::shown(path)))
                .hint("the file was left as it is")
        };
        let mut settings = Settings::default();
        for (name, value) in &snapshot.settings {
            Setting::named(name)
                .and_then(|setting| setting.set(&mut settings, value))
                .map_err(|problem| damaged(problem.message))?;
        }
        self.kb.clear(&self.terms);
        let mut clauses = Vec::new();
        for part in snapshot.parts {
            let origin = part.file.map_or(Origin::TYPED, |file| {
                self.files.register(&folder_of(path).join(file.path), file.reload)
            });
            for (number, text) in part.clauses {
                let clause = self
                    .read_kept_clause(&text)
                    .ok_or_else(|| damaged(format!("({number}) is not a clause")))?;
                clauses.push((number, clause, origin));
            }
            self.files.open.push(Open { path: path.to_owned(), origin, floor: Some(floor) });
            let wrong = part.declarations.iter().find(|text| !self.declare_kept(host, text));
            self.files.open.pop();
            if let Some(text) = wrong {
                return Err(damaged(format!("`{}` is not a declaration", abbreviate(text, 60))));
            }
        }
        clauses.sort_by_key(|clause| clause.0);
        self.kb.reserve(clauses.len());
        for (number, clause, origin) in clauses {
            if number < self.kb.next_number() {
                return Err(damaged(format!("the clause number {number} is out of place")));
            }
            self.kb.number_from(number);
            self.kb.tell(&self.terms, clause, origin);
        }
        self.kb.number_from(snapshot.next);
        self.settings = settings;
        Ok(())
    }

    fn read_kept_clause(&mut self, text: &str) -> Option<Clause> {
        if let Some(clause) = Parser::quick_clause(text, &mut self.terms) {
            return Some(clause);
        }
        match self.read_kept(text)? {
            Meaning::Clause { clause, .. } => Some(clause),
            _ => None,
        }
    }

    fn read_kept(&mut self, text: &str) -> Option<Meaning> {
        let mut parser = Parser::new(text, &mut self.terms);
        self.language
            .read(&mut parser, Medium::File)
            .ok()
            .filter(|_| parser.at_end())
            .map(|statement| statement.meaning)
    }

    /// Makes a declaration, and runs no other command. Returns whether `text` was one.
    fn declare_kept(&mut self, host: &mut dyn Host, text: &str) -> bool {
        match self.read_kept(text) {
            Some(Meaning::Declare(kind, atoms)) => !self.declare(kind, atoms).is_empty(),
            Some(Meaning::Command("constants" | "reply", action)) => action(self, host).is_ok(),
            _ => false,
        }
    }
}
