//! A choice among several atoms is one clause to the user, and a clause for each of its atoms to the engines.
//!
//! The entries for the further atoms follow the choice's own. They are never present, so nothing lists or saves them, but
//! their predicates have them for as long as the choice is present.

use std::collections::BTreeMap;

use super::base::Entry;
use super::{ClauseId, KnowledgeBase};
use crate::logic::{Choice, Clause, Terms};

#[derive(Default)]
pub(super) struct Choices {
    /// Each choice that was ever told, with the number of its atoms.
    sizes: BTreeMap<ClauseId, u32>,
    present: usize,
}

impl KnowledgeBase {
    pub fn has_choices(&self) -> bool {
        self.choices.present > 0
    }

    /// The clause that the user knows `id` as, and which of its atoms this entry is for.
    pub fn as_told(&self, id: ClauseId) -> (ClauseId, usize) {
        match self.choices.sizes.range(..id).next_back() {
            Some((&first, &size)) if id.0 - first.0 < size => (first, (id.0 - first.0) as usize),
            _ => (id, 0),
        }
    }

    /// Adds the further entries of the last clause, if it is a choice.
    pub(super) fn add_alternatives(&mut self, terms: &Terms, id: ClauseId) {
        let Some(choice) = Choice::of(terms, self.clause(id)) else { return };
        self.choices.sizes.insert(id, choice.alternatives.len() as u32);
        self.choices.present += 1;
        for alternative in choice.alternatives.iter().skip(1) {
            let Some(functor) = terms.functor(alternative.atom) else { continue };
            let &Entry { ref clause, number, origin, .. } = &self.entries[id.index()];
            let clause = Clause::new(alternative.atom, clause.body(), clause.names());
            let predicate = self.predicates.intern(functor);
            self.predicates.all[predicate.index()].push(ClauseId(self.entries.len() as u32), &clause);
            self.entries.push(Entry { clause, number, origin, predicate, present: false });
        }
    }

    /// Gives the further entries of a choice the body that its own now has.
    pub(super) fn rewrite_alternatives(&mut self, id: ClauseId) {
        for at in 1..self.choices.sizes.get(&id).map_or(0, |&size| size as usize) {
            let head = self.entries[id.index() + at].clause.head;
            self.entries[id.index() + at].clause = self.clause(id).with_head(head);
        }
    }

    /// Notes that `id` has become present or absent, and gives all its entries.
    pub(super) fn flip_alternatives(&mut self, id: ClauseId) -> impl Iterator<Item = ClauseId> + use<> {
        let size = self.choices.sizes.get(&id).copied();
        if size.is_some() {
            let present = &mut self.choices.present;
            *present = if self.entries[id.index()].present { *present + 1 } else { *present - 1 };
        }
        (id.0..id.0 + size.unwrap_or(1)).map(ClauseId)
    }

    /// The present clauses that these entries belong to: to retract one atom of a choice is to retract it all.
    pub(super) fn whole_choices(&self, mut ids: Vec<ClauseId>) -> Vec<ClauseId> {
        if !self.choices.sizes.is_empty() {
            ids.iter_mut().for_each(|id| *id = self.as_told(*id).0);
            ids.dedup();
            ids.retain(|id| self.entries[id.index()].present);
        }
        ids
    }
}
