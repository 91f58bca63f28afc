//! Finding a clause by its number or its text, without a search through all the others.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::base::Entry;
use super::{ClauseId, ClauseNumber, KnowledgeBase};
use crate::logic::Clause;

#[derive(Default)]
pub(super) struct Lookup {
    by_number: Index,
    by_text: Index,
}

/// Clauses, present or not, by a hash. It takes in new clauses only when it is used, so telling costs nothing.
#[derive(Default)]
struct Index {
    ids: FxHashMap<u64, SmallVec<[ClauseId; 2]>>,
    taken_in: usize,
}

impl Index {
    fn present(&mut self, entries: &[Entry], wanted: u64, key: impl Fn(&Entry) -> u64) -> Vec<ClauseId> {
        for (index, entry) in entries.iter().enumerate().skip(self.taken_in) {
            self.ids.entry(key(entry)).or_default().push(ClauseId(index as u32));
        }
        self.taken_in = entries.len();
        self.ids
            .get(&wanted)
            .into_iter()
            .flatten()
            .copied()
            .filter(|id| entries[id.index()].present)
            .collect()
    }
}

fn text_hash(clause: &Clause) -> u64 {
    FxBuildHasher.hash_one((clause.head, clause.body()))
}

impl Lookup {
    /// An entry that was vacant has been given its clause.
    pub(super) fn note_filled(&mut self, id: ClauseId, entry: &Entry) {
        if id.index() < self.by_text.taken_in {
            self.by_text.ids.entry(text_hash(&entry.clause)).or_default().push(id);
        }
    }
}

impl KnowledgeBase {
    /// As [`numbered`](Self::numbered), for a caller that may look up very many.
    pub fn look_up(&mut self, number: ClauseNumber) -> Option<ClauseId> {
        let usual = ClauseId(number.0.wrapping_sub(1));
        if self.entries.get(usual.index()).is_some_and(|entry| entry.present && entry.number == number) {
            return Some(usual);
        }
        self.history
            .lookup
            .by_number
            .present(&self.entries, number.0.into(), |entry| entry.number.0.into())
            .pop()
    }

    /// The present clauses that differ from `clause` only in the names of their variables.
    pub fn variants_of(&mut self, clause: &Clause) -> Vec<ClauseId> {
        let index = &mut self.history.lookup.by_text;
        let mut ids = index.present(&self.entries, text_hash(clause), |entry| text_hash(&entry.clause));
        ids.retain(|&id| self.clause(id).is_variant_of(clause));
        ids.sort_unstable();
        ids
    }
}
