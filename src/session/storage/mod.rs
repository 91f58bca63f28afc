//! Saved sessions: a session to a snapshot, and back.

mod format;
mod journal;

use std::collections::BTreeMap;
use std::path::Path;

use format::{Part, Snapshot};
use journal::Fold;
pub use journal::{Flush, Journal};

use super::directives::Directive;
use super::settings::{SETTINGS, Setting, Settings};
use super::statement::{Meaning, Medium};
use super::{Session, disk};
use crate::host::{Access, folder_of};
use crate::kb::{ClauseId, DeclarationId, Origin};
use crate::outcome::{Done, Host, Outcome, Problem, counted};
use crate::syntax::{Dialect, Parser, Printer, abbreviate, read_kept, write_kept};

fn spelled(settings: &Settings) -> BTreeMap<String, String> {
    SETTINGS.iter().map(|setting| (setting.name.to_owned(), setting.get(settings))).collect()
}

/// Whether `text` is a session file that ponens has written.
pub fn is_session(text: &str) -> bool {
    text.starts_with(format::HEADING)
}

/// The statements of a session file, and any comments that someone has added to it, as a knowledge base file.
pub fn as_source(bytes: Vec<u8>, path: &Path) -> Result<String, Problem> {
    let text = String::from_utf8_lossy(&bytes);
    let is_added = |line: &&str| *line != format::HEADING && !line.starts_with(format::JOURNAL);
    let comments = text.lines().filter(is_added).filter(|line| {
        // What follows the last quotation mark is in no clause.
        let rest = line.rsplit('"').next().unwrap_or(line);
        line.trim_start().starts_with('/') || rest.contains("//") || rest.contains("/*")
    });
    let mut source: String = comments.map(|line| format!("% {line}\n")).collect();
    for part in Snapshot::read(bytes, path)?.parts {
        let statements = part.clauses.into_iter().map(|clause| clause.1).chain(part.declarations);
        source.extend(statements.map(|statement| statement + "\n"));
    }
    Ok(source)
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
            let asserted = || format::File { path: format::ASSERTED.to_owned(), reload: false };
            Part { file: file.or((origin == Origin::ASSERTED).then(asserted)), ..Part::default() }
        };
        let (kb, printer) = (&self.kb, Printer::new(&self.terms).stored());
        let clauses = clauses.chunk_by(|&a, &b| kb.origin(a) == kb.origin(b)).map(|run| Part {
            clauses: run
                .iter()
                .map(|&id| (kb.number(id), write_kept(printer, &self.terms, kb.written(id))))
                .collect(),
            ..part(kb.origin(run[0]))
        });
        let runs = declarations.chunk_by(|&a, &b| kb.declaration_origin(a) == kb.declaration_origin(b));
        let spell = |&id| Some(self.wording().spell_with(printer, kb.declaration(id))?.0);
        let declarations = runs.map(|run| Part {
            declarations: run.iter().filter_map(spell).collect(),
            ..part(kb.declaration_origin(run[0]))
        });
        clauses.chain(declarations).collect()
    }

    fn snapshot_text(&self, path: &Path) -> Result<String, Problem> {
        let clauses: Vec<ClauseId> = self.kb.clauses().collect();
        let declarations: Vec<DeclarationId> = self.kb.declarations().map(|(id, _)| id).collect();
        let parts = self.parts(path, &clauses, &declarations);
        let (settings, next) = (spelled(&self.settings), self.kb.next_number());
        Snapshot { version: format::VERSION, settings, next, parts }.to_text()
    }

    /// `:save F.ron`. What is there already is replaced only if it is a session that nobody has open.
    pub(crate) fn save_session(&mut self, host: &mut dyn Host, path: &Path) -> Done {
        let identity = |path| self.files.disk.identity(path);
        if self.journal.as_ref().is_some_and(|journal| identity(&journal.path) == identity(path)) {
            self.files.may_replace(path)?;
            return self.write_changes(host, Fold::Now);
        }
        let (held, old) = journal::hold(self.files.disk, path, Access::Read, None)?;
        if !old.is_empty() {
            Snapshot::read(old, path)
                .map_err(|problem| problem.hint("it was not overwritten: choose another name"))?;
        }
        // On Windows the lock would keep the old contents from being read again.
        drop(held);
        self.write_file(host, path, &self.snapshot_text(path)?)
    }

    /// `:load F.ron`: the saved session takes the place of this one, as one undoable change.
    pub fn load_session(&mut self, host: &mut dyn Host, bytes: Vec<u8>, path: &Path) -> Done {
        let snapshot = Snapshot::read(bytes, path)?;
        let (name, before) = (disk::shown(path), self.kb.len());
        self.as_one_change(host, format!(":load {}", disk::short(path)), |session, host| {
            session.restore(host, snapshot, path)
        })?;
        let mut notice = format!("restored {} from {name}", counted(self.kb.len(), "clause"));
        notice.extend((before > 0).then(|| format!(", in place of {before} (:undo takes this back)")));
        host.show(&Outcome::notice(notice));
        Ok(())
    }

    fn restore(&mut self, host: &mut dyn Host, snapshot: Snapshot, path: &Path) -> Done {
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
        self.restore_notation();
        let mut clauses = Vec::new();
        for part in snapshot.parts {
            let origin = match part.file {
                None => Origin::TYPED,
                Some(file) if file.path == format::ASSERTED => Origin::ASSERTED,
                Some(file) => self.files.register(&folder_of(path).join(file.path), file.reload),
            };
            clauses.extend(part.clauses.into_iter().map(|(number, text)| (number, text, origin)));
            let wrong = self.within(path, origin, |session| {
                part.declarations.iter().find(|text| !session.declare_kept(host, text))
            });
            if let Some(text) = wrong {
                return Err(damaged(format!("`{}` is not a declaration", abbreviate(text, 60))));
            }
        }
        clauses.sort_by_key(|clause| clause.0);
        self.kb.reserve(clauses.len());
        for (number, text, origin) in clauses {
            let clause = read_kept(&mut self.terms, &text)
                .ok_or_else(|| damaged(format!("({number}) is not a clause")))?;
            if number < self.kb.next_number() {
                return Err(damaged(format!("the clause number {number} is out of place")));
            }
            self.kb.number_from(number);
            self.kb.tell(&self.terms, clause, origin);
        }
        self.kb.number_from(snapshot.next);
        settings.has_files &= self.settings.has_files;
        self.settings = settings;
        Ok(())
    }

    fn read_kept(&mut self, text: &str) -> Option<Meaning> {
        let mut parser = Parser::new(text, &mut self.terms).in_dialect(Dialect::Stored);
        let statement = self.language.read(&mut parser, Medium::File).ok()?;
        parser.at_end().then_some(statement.meaning)
    }

    /// Makes a declaration, and runs no other command. Returns whether `text` was one.
    fn declare_kept(&mut self, host: &mut dyn Host, text: &str) -> bool {
        match self.read_kept(text) {
            Some(Meaning::Declare(kind, atoms)) => !self.declare(kind, atoms).is_empty(),
            Some(Meaning::Command("constants" | "reply", action)) => action(self, host).is_ok(),
            Some(Meaning::Directive(Ok(Directive::Declarations(declarations)))) => {
                self.make_declarations(declarations, self.files.origin());
                true
            }
            _ => false,
        }
    }
}
