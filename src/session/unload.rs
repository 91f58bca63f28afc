//! Taking back what a file brought into the knowledge base.

use std::path::Path;

use super::{Session, disk};
use crate::kb::{DeclarationId, Origin};
use crate::outcome::{Done, Host, Outcome, Problem, counted};

impl Session {
    pub(super) fn declarations_from(&self, origin: Origin) -> Vec<DeclarationId> {
        let all = self.kb.declarations().map(|(id, _)| id);
        all.filter(|&id| self.kb.declaration_origin(id) == origin).collect()
    }

    /// Removes all that has this origin, and says how many clauses that was.
    pub(super) fn remove_source(&mut self, origin: Origin) -> usize {
        let clauses: Vec<_> = self.kb.clauses_from(origin).collect();
        let count = clauses.len();
        self.retract_for_replacement(clauses);
        self.kb.undeclare(&self.terms, self.declarations_from(origin));
        count
    }

    pub fn unload(&mut self, host: &mut dyn Host, path: &Path) -> Done {
        let name = disk::shown(path);
        let Some(origin) = self.files.origin_of(path) else {
            return Err(Problem::new(format!("{name} has not been loaded")));
        };
        let notice = format!("took out {} of {name}", counted(self.remove_source(origin), "clause"));
        self.commit(host, || format!(":unload {}", disk::short(path)))?;
        self.files.stop_reloading(origin);
        host.show(&Outcome::notice(notice));
        Ok(())
    }
}
