//! Changing the clauses of files underneath those that the user has told or asserted, outside the history.
//!
//! The user's clauses are lifted out, and told again afterwards. So they follow the files' clauses, as they would in a
//! new session, and `:undo` goes on taking back what the user did.

use std::collections::BTreeMap;

use super::history::Step;
use super::{ClauseId, ClauseNumber, DeclarationId, KnowledgeBase};
use crate::logic::Terms;

pub struct Lifted {
    clauses: Vec<ClauseId>,
    /// These stay in force meanwhile, but a file may clear them.
    declarations: Vec<DeclarationId>,
    /// The steps that can be undone, and those that can be redone.
    steps: [Vec<Step>; 2],
}

impl KnowledgeBase {
    /// Takes out the user's clauses and the history. Nothing may be pending.
    pub fn lift(&mut self, terms: &Terms) -> Lifted {
        let clauses: Vec<_> = self.clauses().filter(|&id| !self.origin(id).is_a_file()).collect();
        let declarations = self.declarations().map(|(id, _)| id);
        let declarations = declarations.filter(|&id| !self.declaration_origin(id).is_a_file()).collect();
        self.flip(terms, &clauses, &[]);
        let steps = [&mut self.history.done, &mut self.history.undone].map(std::mem::take);
        Lifted { clauses, declarations, steps }
    }

    /// Tells the user's clauses again, under new numbers. All that has changed since [`lift`](Self::lift) is permanent.
    /// Those that are no longer `wanted` are dropped, from the history too. Returns how many of them were in force.
    pub fn put_back(
        &mut self,
        terms: &Terms,
        lifted: Lifted,
        is_wanted: impl Fn(&KnowledgeBase, ClauseId) -> bool,
    ) -> usize {
        let Lifted { clauses, mut declarations, steps } = lifted;
        // A clause that only the history holds moves too, or it could come back under a number that is taken.
        let in_history = steps.iter().flatten().flat_map(|step| &step.clauses);
        let own =
            in_history.chain(&clauses).filter(|&&id| !self.origin(id).is_a_file() && is_wanted(self, id));
        let mut moved: BTreeMap<ClauseId, ClauseId> = own.map(|&id| (id, id)).collect();
        self.number_from(ClauseNumber(1));
        for (&old, new) in &mut moved {
            *new = self.tell_again(terms, old);
        }
        let absent = moved.iter().filter(|(old, _)| clauses.binary_search(old).is_err());
        let absent: Vec<ClauseId> = absent.map(|(_, &new)| new).collect();
        declarations.retain(|&id| !self.is_declared(id));
        self.flip(terms, &absent, &declarations);
        self.number_from(ClauseNumber(1));
        self.commit(String::new);
        let [done, undone] = steps.map(|steps| self.renewed(steps, &moved));
        (self.history.done, self.history.undone) = (done, undone);
        clauses.iter().filter(|id| !moved.contains_key(id)).count()
    }

    /// The steps, about the clauses in their new places. What has gone of a file is left out, since its text may be old.
    fn renewed(&self, mut steps: Vec<Step>, moved: &BTreeMap<ClauseId, ClauseId>) -> Vec<Step> {
        steps.retain_mut(|step| {
            step.clauses.retain(|id| moved.contains_key(id) || self.entries[id.index()].present);
            step.clauses.iter_mut().for_each(|id| *id = moved.get(id).copied().unwrap_or(*id));
            step.declarations.retain(|&id| !self.declaration_origin(id).is_a_file() || self.is_declared(id));
            step.last_number = 0;
            !step.clauses.is_empty() || !step.declarations.is_empty()
        });
        steps
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::kb::Origin;
    use crate::logic::{Clause, Term};
    use crate::syntax::Parser;

    fn fact(terms: &mut Terms, number: usize) -> Clause {
        Parser::new(&format!("p({number})."), terms).whole_clause().unwrap()
    }

    proptest! {
        #![proptest_config(crate::seeded(300))]

        /// The reference keeps a copy of the told facts at each step, and knows nothing of files.
        #[test]
        fn undo_takes_back_only_what_was_told(moves in prop::collection::vec((0..6, 0..4_usize), 1..40)) {
            let (terms, mut kb, file) = (&mut Terms::default(), KnowledgeBase::default(), Origin(1));
            let (mut told, mut done, mut undone) = (Vec::<Term>::new(), Vec::new(), Vec::new());
            for (serial, (kind, size)) in moves.into_iter().enumerate() {
                let before = told.clone();
                match kind {
                    0 | 1 => {
                        let clause = fact(terms, serial);
                        told.push(clause.head);
                        kb.tell(terms, clause, Origin::TYPED);
                    }
                    2 if size < told.len() => {
                        told.remove(size);
                        let id = kb.clauses_from(Origin::TYPED).nth(size);
                        kb.retract(terms, Vec::from_iter(id));
                    }
                    3 if kb.undo(terms).is_some() => undone.push(std::mem::replace(&mut told, done.pop().unwrap())),
                    4 if kb.redo(terms).is_some() => done.push(std::mem::replace(&mut told, undone.pop().unwrap())),
                    3 => prop_assert!(done.is_empty()),
                    4 => prop_assert!(undone.is_empty()),
                    _ => {
                        let lifted = kb.lift(terms);
                        kb.clear(terms);
                        for number in 0..size {
                            let clause = fact(terms, 100 + number);
                            kb.tell(terms, clause, file);
                        }
                        kb.put_back(terms, lifted, |_, _| true);
                        prop_assert!(kb.clauses().take(size).all(|id| kb.origin(id) == file));
                    }
                }
                if kind < 3 && told != before {
                    kb.commit(String::new);
                    done.push(before);
                    undone.clear();
                }
                prop_assert_eq!(Vec::from_iter(kb.clauses_from(Origin::TYPED).map(|id| kb.clause(id).head)), told.clone());
                let numbers = kb.clauses().map(|id| kb.number(id)).chain([kb.next_number()]);
                prop_assert!(numbers.is_sorted_by(|a, b| a < b));
            }
        }
    }
}
