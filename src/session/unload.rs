//! Taking back what a file brought into the knowledge base.

use std::path::Path;

use super::{Session, disk};
use crate::kb::{DeclarationId, Origin};
use crate::outcome::{Done, Host, Outcome, Problem, counted};

impl Session {
    /// Whether any clause or declaration in force came from the file at `path`.
    #[cfg(feature = "web")]
    pub fn holds_part_of(&self, path: &Path) -> bool {
        self.files.origin_of(path).is_some_and(|origin| {
            self.kb.clauses_from(origin).next().is_some() || !self.declarations_from(origin).is_empty()
        })
    }

    pub(super) fn declarations_from(&self, origin: Origin) -> Vec<DeclarationId> {
        let all = self.kb.declarations().map(|(id, _)| id);
        all.filter(|&id| self.kb.declaration_origin(id) == origin).collect()
    }

    pub fn unload(&mut self, host: &mut dyn Host, path: &Path) -> Done {
        let name = disk::shown(path);
        let Some(origin) = self.files.origin_of(path) else {
            return Err(Problem::new(format!("{name} has not been loaded")));
        };
        let clauses: Vec<_> = self.kb.clauses_from(origin).collect();
        let notice = format!("took out {} of {name}", counted(clauses.len(), "clause"));
        self.retract_for_replacement(clauses);
        self.kb.undeclare(&self.terms, self.declarations_from(origin));
        self.commit(host, || format!(":unload {}", disk::short(path)))?;
        self.files.stop_reloading(origin);
        host.show(&Outcome::notice(notice));
        Ok(())
    }
}
