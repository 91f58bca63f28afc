//! The clauses of each predicate.

use smallvec::SmallVec;

use super::{ClauseId, Property};
use crate::logic::{Clause, Functor, Symbol, Term, symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PredicateId(u32);

impl PredicateId {
    const NONE: PredicateId = PredicateId(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Clauses in rising order. Removing one moves only those between it and the nearer end.
#[derive(Default)]
pub(super) struct ClauseList {
    ids: SmallVec<[ClauseId; 4]>,
    /// How many places at the front of `ids` are unused.
    start: u32,
}

impl ClauseList {
    #[inline]
    fn as_slice(&self) -> &[ClauseId] {
        &self.ids[self.start as usize..]
    }

    /// Adds `id` if it is absent, and removes it if it is present.
    fn flip(&mut self, id: ClauseId) {
        let (start, half) = (self.start as usize, self.as_slice().len() / 2);
        match self.as_slice().binary_search(&id) {
            Ok(at) if at < half => {
                self.ids.copy_within(start..start + at, start + 1);
                self.start += 1;
            }
            Ok(at) => _ = self.ids.remove(start + at),
            Err(at) if at < half => {
                if start == 0 {
                    self.ids.insert_many(0, std::iter::repeat_n(id, half));
                    self.start = half as u32;
                }
                let start = self.start as usize;
                self.ids.copy_within(start..start + at, start - 1);
                self.ids[start + at - 1] = id;
                self.start -= 1;
            }
            Err(at) => self.ids.insert(start + at, id),
        }
    }

    /// Flips each of `ids`. Many are done in one pass over the list.
    pub fn flip_all(&mut self, ids: Vec<ClauseId>) {
        const FEW: usize = 64;
        if ids.len() <= FEW {
            return ids.into_iter().for_each(|id| self.flip(id));
        }
        let mut all = [self.as_slice(), &ids].concat();
        all.sort();
        let odd = all.chunk_by(|a, b| a == b).filter(|copies| copies.len() % 2 == 1);
        *self = ClauseList { ids: odd.map(|copies| copies[0]).collect(), start: 0 };
    }
}

pub struct Predicate {
    pub functor: Functor,
    pub(super) clauses: ClauseList,
    pub(super) rules: ClauseList,
    pub(super) epoch: u32,
    pub(super) askables: u32,
    pub(super) assumables: u32,
    /// How many declarations give it each [`Property`].
    pub(super) properties: [u32; 3],
    /// The predicate of the same name and another arity.
    namesake: PredicateId,
}

impl Predicate {
    #[inline]
    pub(super) fn new(functor: Functor) -> Predicate {
        let (clauses, rules, properties) = Default::default();
        let namesake = PredicateId::NONE;
        Predicate { functor, clauses, rules, epoch: 0, askables: 0, assumables: 0, properties, namesake }
    }

    /// In the order told.
    #[inline]
    pub fn clauses(&self) -> &[ClauseId] {
        self.clauses.as_slice()
    }

    /// The clauses that are not ground facts.
    pub fn rules(&self) -> &[ClauseId] {
        self.rules.as_slice()
    }

    /// Stays the same for as long as the only change is new ground facts at the end of the clauses.
    pub fn epoch(&self) -> u32 {
        self.epoch
    }

    pub fn is_askable(&self) -> bool {
        self.askables > 0
    }

    pub fn is_assumable(&self) -> bool {
        self.assumables > 0
    }

    pub fn is_dynamic(&self) -> bool {
        self.properties[Property::Dynamic.index()] > 0
    }

    pub fn is_tabled(&self) -> bool {
        self.properties[Property::Tabled.index()] > 0 || self.is_moded()
    }

    pub fn is_moded(&self) -> bool {
        self.properties[Property::Moded(Term::name(symbol::NIL)).index()] > 0
    }

    pub fn is_defined(&self) -> bool {
        !self.clauses().is_empty() || self.is_askable() || self.is_assumable() || self.properties != [0; 3]
    }

    #[inline]
    pub(super) fn push(&mut self, id: ClauseId, clause: &Clause) {
        self.clauses.ids.push(id);
        if !clause.is_ground_fact() {
            self.rules.ids.push(id);
            self.epoch += 1;
        }
    }
}

/// Predicates are found through their symbol's number, which needs no hashing.
#[derive(Default)]
pub(super) struct Predicates {
    pub all: Vec<Predicate>,
    by_symbol: Vec<PredicateId>,
}

impl Predicates {
    #[inline]
    pub fn find(&self, functor: Functor) -> Option<PredicateId> {
        let mut id = *self.by_symbol.get(functor.name.index())?;
        loop {
            let predicate = self.all.get(id.index())?;
            if predicate.functor.arity == functor.arity {
                return Some(id);
            }
            id = predicate.namesake;
        }
    }

    pub fn named(&self, name: Symbol) -> impl Iterator<Item = &Predicate> {
        let first = self.by_symbol.get(name.index()).and_then(|id| self.all.get(id.index()));
        std::iter::successors(first, |predicate| self.all.get(predicate.namesake.index()))
    }

    #[inline]
    pub fn intern(&mut self, functor: Functor) -> PredicateId {
        if let Some(id) = self.find(functor) {
            return id;
        }
        if self.by_symbol.len() <= functor.name.index() {
            self.by_symbol.resize(functor.name.index() + 1, PredicateId::NONE);
        }
        let id = PredicateId(self.all.len() as u32);
        let namesake = std::mem::replace(&mut self.by_symbol[functor.name.index()], id);
        self.all.push(Predicate { namesake, ..Predicate::new(functor) });
        id
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(200))]

        #[test]
        fn a_clause_list_is_a_sorted_set(batches in vec(vec(0..60_u32, 0..90), 0..8)) {
            let (mut list, mut set) = (ClauseList::default(), BTreeSet::new());
            for batch in batches {
                let ids: Vec<ClauseId> = batch.into_iter().map(ClauseId).collect();
                for &id in &ids {
                    if !set.remove(&id) {
                        set.insert(id);
                    }
                }
                list.flip_all(ids);
                prop_assert!(list.as_slice().iter().eq(&set));
            }
        }
    }
}
