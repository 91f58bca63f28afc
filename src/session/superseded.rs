//! What loading a file takes the place of, beside an editor: clauses that would otherwise answer with the file's own.

use rustc_hash::FxHashSet;

use super::Session;
use crate::kb::{ClauseId, KnowledgeBase, Origin};
use crate::logic::{Functor, Term, Terms};
use crate::outcome::{Host, Outcome, counted};

#[derive(Default)]
pub struct Superseded {
    /// As in Prolog, what was asserted for the files' predicates goes.
    predicates: FxHashSet<Functor>,
    /// So do the told clauses that `:save` has put in one of the files.
    saved: FxHashSet<(Term, Box<[Term]>)>,
}

impl Superseded {
    pub fn covers(&self, kb: &KnowledgeBase, terms: &Terms, id: ClauseId) -> bool {
        let clause = kb.clause(id);
        match kb.origin(id) {
            Origin::ASSERTED => terms.functor(clause.head).is_some_and(|own| self.predicates.contains(&own)),
            Origin::TYPED => self.saved.contains(&(clause.head, clause.body().into())),
            _ => false,
        }
    }

    pub fn report(host: &mut dyn Host, count: usize) {
        if count > 0 {
            let clauses = counted(count, "clause");
            host.show(&Outcome::notice(format!(
                "that takes the place of {clauses} that you had asserted or saved"
            )));
        }
    }
}

impl Session {
    pub(super) fn superseded_by(&self, files: impl IntoIterator<Item = Origin>) -> Superseded {
        let mut superseded = Superseded::default();
        for origin in files {
            let was_saved = self.files.known(origin).is_some_and(|file| file.was_saved);
            for clause in self.kb.clauses_from(origin).map(|id| self.kb.clause(id)) {
                superseded.predicates.extend(self.terms.functor(clause.head));
                superseded.saved.extend(was_saved.then(|| (clause.head, clause.body().into())));
            }
            for id in self.declarations_from(origin) {
                superseded
                    .predicates
                    .extend(self.kb.declared_predicate(&self.terms, self.kb.declaration(id)));
            }
        }
        superseded
    }

    pub(super) fn retract_superseded(&mut self, host: &mut dyn Host, file: Origin) {
        let superseded = self.superseded_by([file]);
        let ids: Vec<_> =
            self.kb.clauses().filter(|&id| superseded.covers(&self.kb, &self.terms, id)).collect();
        Superseded::report(host, ids.len());
        if !ids.is_empty() {
            // Losing these calls for no backup of the session.
            [Origin::TYPED, Origin::ASSERTED].into_iter().for_each(|origin| self.note_reloaded(origin));
        }
        self.kb.retract(&self.terms, ids);
    }
}
