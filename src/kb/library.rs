//! The clauses that stand behind every knowledge base, for the predicates that it does not define itself.

use rustc_hash::FxHashMap;

use super::predicate::Predicates;
use super::{ClauseId, Predicate};
use crate::logic::{Clause, Functor};

/// `builtins/library/` fills the one that a new knowledge base gets.
#[derive(Default)]
pub struct Library {
    pub(super) clauses: Vec<Clause>,
    predicates: Predicates,
    /// For some predicates, the one that Prolog runs in their place.
    pub for_prolog: FxHashMap<Functor, Functor>,
}

impl Library {
    /// Makes a predicate known, and gives it a clause if there is one.
    pub fn add(&mut self, functor: Functor, clause: Option<Clause>) {
        let id = self.predicates.intern(functor);
        if let Some(clause) = clause {
            self.predicates.all[id.index()].push(ClauseId::of_library(self.clauses.len()), &clause);
            self.clauses.push(clause);
        }
    }

    #[inline]
    pub fn definition(&self, functor: Functor) -> Option<&Predicate> {
        self.predicates.find(functor).map(|id| &self.predicates.all[id.index()])
    }
}
