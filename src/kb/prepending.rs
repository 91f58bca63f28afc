//! Putting clauses before the others of their predicate, as `asserta/1` does.
//!
//! Clauses are tried in the order of their numbers, so those behind a new first one are told again. Where that keeps
//! happening, as many vacant places are left in front as there are clauses, which makes the amortised cost constant.

use std::ops::Range;

use super::base::Entry;
use super::{ClauseId, ClauseNumber, KnowledgeBase, Origin, PredicateId};
use crate::logic::{Clause, Functor, Term, Terms};

/// Until so many of a predicate's clauses have been told again, its numbers have no gaps.
const FEW_MOVES: usize = 1000;

#[derive(Default)]
pub(super) struct Headroom {
    /// Entries that have never held a clause.
    vacant: Range<u32>,
    /// The end of the clauses that were told right after those. While one of them is present, no other clause can have
    /// a vacant entry's number.
    end: u32,
    moves: usize,
}

impl KnowledgeBase {
    /// Adds `clauses`, in their order, before the others of the predicate. Gives their ids and, if the others had to
    /// move, the new ids of those after them.
    pub fn tell_first(
        &mut self,
        terms: &Terms,
        functor: Functor,
        clauses: Vec<Clause>,
        origin: Origin,
    ) -> Vec<ClauseId> {
        let predicate = self.predicates.intern(functor);
        let (others, room) =
            (self.predicates.all[predicate.index()].clauses(), self.headroom.entry(predicate).or_default());
        let is_in_front = others.first().is_some_and(|first| (room.vacant.end..room.end).contains(&first.0));
        if is_in_front && clauses.len() <= room.vacant.len() {
            room.vacant.end -= clauses.len() as u32;
            let ids: Vec<ClauseId> = (room.vacant.end..).map(ClauseId).take(clauses.len()).collect();
            for (&id, clause) in ids.iter().zip(clauses) {
                let entry = &mut self.entries[id.index()];
                (entry.clause, entry.origin) = (clause, origin);
                self.history.lookup.note_filled(id, entry);
            }
            self.flip_undoably(terms, ids.clone());
            return ids;
        }
        let others = others.to_vec();
        let spare = if room.moves > FEW_MOVES { others.len() } else { 0 };
        let (moves, vacant) = (room.moves + others.len(), self.leave_vacant(predicate, spare));
        let mut ids: Vec<ClauseId> = clauses.into_iter().map(|new| self.tell(terms, new, origin)).collect();
        let mut last = None;
        for (old, alternative) in others.iter().map(|&id| self.as_told(id)).collect::<Vec<_>>() {
            // A choice moves once, for all its atoms.
            let moved = last.filter(|&(from, _)| from == old).map(|(_, to)| to);
            let new = moved.unwrap_or_else(|| self.tell_again(terms, old));
            last = Some((old, new));
            if let Some((_, position)) = self.file_and_position(old) {
                self.set_position(new, position);
            }
            ids.push(ClauseId(new.0 + alternative as u32));
        }
        self.retract(terms, others);
        self.headroom.insert(predicate, Headroom { vacant, end: self.entries.len() as u32, moves });
        ids
    }

    fn leave_vacant(&mut self, predicate: PredicateId, count: usize) -> Range<u32> {
        let (start, head) = (self.entries.len() as u32, Term::NONE);
        for _ in 0..count {
            self.last_number = self.next_number().0;
            let (clause, number) = (Clause::new(head, &[], &[]), ClauseNumber(self.last_number));
            self.entries.push(Entry { clause, number, origin: Origin::TYPED, predicate, present: false });
        }
        start..self.entries.len() as u32
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::kb::Tracker;

    fn fact(terms: &mut Terms, name: &str, serial: usize) -> Clause {
        let name = terms.symbol(name);
        Clause::new(terms.compound(name, &[Term::small(serial as i64).unwrap()]), &[], &[])
    }

    #[test]
    fn clauses_that_are_put_first_one_by_one_take_linear_memory() {
        let (terms, mut kb) = (&mut Terms::default(), KnowledgeBase::default());
        let functor = Functor::new(terms.symbol("p"), 1);
        for serial in 0..20_000 {
            let clause = fact(terms, "p", serial);
            kb.tell_first(terms, functor, vec![clause], Origin::ASSERTED);
            kb.commit(String::new);
        }
        assert!(kb.len() == 20_000 && kb.entries.len() < 6 * 20_000, "{}", kb.entries.len());
    }

    proptest! {
        #![proptest_config(crate::seeded(200))]

        /// The reference is a list, with a copy of it for each step.
        #[test]
        fn the_order_and_the_numbers_hold_through_any_changes(moves in prop::collection::vec((0..9, 0..3_usize), 1..60)) {
            let (terms, mut kb) = (&mut Terms::default(), KnowledgeBase::default());
            let functor = Functor::new(terms.symbol("p"), 1);
            kb.headroom.insert(kb.predicates.intern(functor), Headroom { moves: FEW_MOVES, ..Headroom::default() });
            let (mut heads, mut done, mut undone) = (Vec::<Term>::new(), Vec::new(), Vec::new());
            let (mut tracker, mut tracked) = (Tracker::default(), 0);
            for (serial, (kind, size)) in moves.into_iter().enumerate() {
                let (before, steps) = (heads.clone(), kb.steps_done());
                match kind {
                    0..=2 => {
                        let clauses: Vec<_> = (0..=size).map(|n| fact(terms, "p", 3 * serial + n)).collect();
                        heads.splice(..0, clauses.iter().map(|clause| clause.head));
                        let ids = kb.tell_first(terms, functor, clauses.clone(), Origin::ASSERTED);
                        prop_assert!(kb.clauses_for(functor).starts_with(&ids));
                        prop_assert_eq!(kb.variants_of(&clauses[0]), &ids[..1]);
                    }
                    3 => {
                        let clause = fact(terms, ["p", "q"][size % 2], 3 * serial);
                        heads.extend((size % 2 == 0).then_some(clause.head));
                        kb.number_from(ClauseNumber(1));
                        kb.tell(terms, clause, Origin::TYPED);
                    }
                    4 | 5 => {
                        let count = heads.len().min(size * size * size + 1);
                        heads.drain(..count);
                        kb.retract(terms, kb.clauses_for(functor)[..count].to_vec());
                    }
                    6 | 7 if kb.undo(terms).is_some() => undone.push(std::mem::replace(&mut heads, done.pop().unwrap())),
                    8 if kb.redo(terms).is_some() => done.push(std::mem::replace(&mut heads, undone.pop().unwrap())),
                    _ => {}
                }
                kb.commit(String::new);
                if kind < 6 && kb.steps_done() > steps {
                    done.push(before);
                    undone.clear();
                }
                prop_assert_eq!(Vec::from_iter(kb.clauses_for(functor).iter().map(|&id| kb.clause(id).head)), heads.clone());
                let numbers = kb.clauses().map(|id| kb.number(id)).chain([kb.next_number()]);
                prop_assert!(numbers.is_sorted_by(|a, b| a < b));
                let difference = tracker.catch_up(&kb);
                tracked = tracked + difference.told.len() - difference.retracted.len();
                prop_assert_eq!(tracked, kb.len());
            }
        }
    }
}
