//! Changing the knowledge base, and the log of changes by which that is undone.

use std::collections::{BTreeMap, BTreeSet};

use super::base::Entry;
use super::declaration::Slot;
use super::lookup::Lookup;
use super::{ClauseId, ClauseNumber, Declaration, DeclarationId, KnowledgeBase, Origin};
use crate::logic::{Choice, Clause, Functor, Term, Terms, symbol};

/// What one command did: each item here became present or absent. Flipping them all again, in any order, undoes it.
#[derive(Default)]
pub(super) struct Step {
    label: String,
    pub clauses: Vec<ClauseId>,
    pub declarations: Vec<DeclarationId>,
    /// The number of the last clause on the other side of this step. 0 stands for the highest that is present there.
    pub last_number: u32,
}

#[derive(Default)]
pub(super) struct History {
    /// The changes since the last commit.
    pending: Step,
    pub done: Vec<Step>,
    pub undone: Vec<Step>,
    /// All that was there already and has become present or absent, in order, for a [`Tracker`](super::Tracker).
    pub flipped: (Vec<ClauseId>, Vec<DeclarationId>),
    pub lookup: Lookup,
}

impl KnowledgeBase {
    /// Adds a clause under the next number.
    #[inline]
    pub fn tell(&mut self, terms: &Terms, clause: Clause, origin: Origin) -> ClauseId {
        let id = ClauseId(self.entries.len() as u32);
        // The parser refuses any head that has no functor.
        let functor = terms.functor(clause.head).unwrap_or(Functor::new(symbol::ANONYMOUS, 0));
        let predicate = self.predicates.intern(functor);
        self.predicates.all[predicate.index()].push(id, &clause);
        let is_choice = Choice::conditions(terms, &clause).is_some();
        self.last_number = self.next_number().0;
        self.entries.push(Entry {
            clause,
            number: ClauseNumber(self.last_number),
            origin,
            predicate,
            present: true,
        });
        if is_choice {
            self.add_alternatives(terms, id);
        }
        self.count += 1;
        self.revision += 1;
        self.history.pending.clauses.push(id);
        id
    }

    /// Makes room for `count` more clauses.
    pub fn reserve(&mut self, count: usize) {
        self.entries.reserve(count);
    }

    /// Sets the number of the next clause, or the lowest above it that keeps the numbers rising.
    pub fn number_from(&mut self, next: ClauseNumber) {
        let wanted = next.0.saturating_sub(1);
        self.last_number =
            if wanted >= self.last_number { wanted } else { wanted.max(self.highest_number()) };
    }

    fn highest_number(&self) -> u32 {
        self.clauses().next_back().map_or(0, |id| self.number(id).0)
    }

    /// Removes present clauses, given in rising order.
    pub fn retract(&mut self, terms: &Terms, ids: Vec<ClauseId>) {
        self.flip_undoably(terms, self.whole_choices(ids));
    }

    pub(super) fn flip_undoably(&mut self, terms: &Terms, ids: Vec<ClauseId>) {
        self.flip(terms, &ids, &[]);
        self.history.pending.clauses.extend(ids);
    }

    pub fn declare(&mut self, terms: &Terms, declaration: Declaration, origin: Origin) {
        let id = DeclarationId(self.declarations.slots.len() as u32);
        // A reply does not change the revision, so that the search that asked for it can continue.
        match declaration {
            Declaration::Reply { .. } => self.passing_changes += 1,
            _ => self.revision += 1,
        }
        self.declarations.slots.push(Slot { declaration, origin, present: false });
        self.flip_declaration(terms, id);
        self.history.pending.declarations.push(id);
    }

    /// Declares what the same origin has not declared already.
    pub fn declare_once(&mut self, terms: &Terms, declaration: Declaration, origin: Origin) {
        let is_same = |id| self.declaration_origin(id) == origin && *self.declaration(id) == declaration;
        if !self.declarations_about(declaration.subject()).any(is_same) {
            self.declare(terms, declaration, origin);
            self.revision += 1;
        }
    }

    /// Removes present declarations.
    pub fn undeclare(&mut self, terms: &Terms, ids: Vec<DeclarationId>) {
        self.flip(terms, &[], &ids);
        self.history.pending.declarations.extend(ids);
    }

    /// Removes everything, and numbers from 1 again.
    pub fn clear(&mut self, terms: &Terms) {
        self.retract(terms, self.clauses().collect());
        self.undeclare(terms, self.declarations().map(|(id, _)| id).collect());
        self.last_number = 0;
    }

    /// Runs `work` as though `facts` had been told, and leaves no trace of them. It is given their ids.
    pub fn supposing<T>(
        &mut self,
        terms: &mut Terms,
        facts: &[Term],
        work: impl FnOnce(&KnowledgeBase, &mut Terms, &[ClauseId]) -> T,
    ) -> T {
        let (length, number, revision) = (self.entries.len(), self.last_number, self.revision);
        let pending = self.take_pending();
        let ids: Vec<_> = facts
            .iter()
            .map(|&fact| {
                let clause = Clause::fact(terms, fact);
                self.tell(terms, clause, Origin::TYPED)
            })
            .collect();
        let result = work(self, terms, &ids);
        self.flip_clauses(&ids);
        self.entries.truncate(length);
        self.passing_changes += 2 * facts.len() as u64;
        (self.history.pending, self.last_number, self.revision) = (pending, number, revision);
        result
    }

    /// Makes the pending changes, if there are any, one undoable step.
    pub fn commit(&mut self, label: impl FnOnce() -> String) {
        let step = self.take_pending();
        if !step.clauses.is_empty() || !step.declarations.is_empty() || step.last_number != self.last_number {
            self.history.undone.clear();
            self.history.done.push(Step { label: label(), ..step });
        }
    }

    fn take_pending(&mut self) -> Step {
        std::mem::replace(
            &mut self.history.pending,
            Step { last_number: self.last_number, ..Step::default() },
        )
    }

    /// Takes back the pending changes.
    pub fn roll_back(&mut self, terms: &Terms) {
        let step = self.take_pending();
        self.reverse(terms, step);
    }

    /// Makes the present state the beginning, past which nothing is undone. Nothing may be pending.
    pub fn forget_history(&mut self) {
        (self.history.done, self.history.undone) = Default::default();
    }

    /// How many steps can be undone.
    pub fn steps_done(&self) -> usize {
        self.history.done.len()
    }

    /// Makes the steps after the first `floor` into one.
    pub fn merge_steps(&mut self, floor: usize, label: String) {
        let merged = self.history.done.drain(floor..).reduce(|mut all, step| {
            all.clauses.extend(step.clauses);
            all.declarations.extend(step.declarations);
            all
        });
        if let Some(step) = merged {
            self.history.done.push(Step { label, ..step });
            self.history.undone.clear();
        }
    }

    /// Takes back, for good, the pending changes and the steps after the first `floor`.
    pub fn abandon_steps(&mut self, terms: &Terms, floor: usize) {
        self.roll_back(terms);
        while self.history.done.len() > floor {
            self.undo(terms);
            self.history.undone.clear();
        }
    }

    /// Reverses the last step, and returns its label. Nothing may be pending.
    pub fn undo(&mut self, terms: &Terms) -> Option<&str> {
        let step = self.history.done.pop()?;
        let step = self.reverse(terms, step);
        self.history.undone.push(step);
        self.history.undone.last().map(|step| step.label.as_str())
    }

    /// Reverses the last [`undo`](Self::undo).
    pub fn redo(&mut self, terms: &Terms) -> Option<&str> {
        let step = self.history.undone.pop()?;
        let step = self.reverse(terms, step);
        self.history.done.push(step);
        self.history.done.last().map(|step| step.label.as_str())
    }

    fn reverse(&mut self, terms: &Terms, mut step: Step) -> Step {
        self.flip(terms, &step.clauses, &step.declarations);
        self.revision += u64::from(step.last_number != self.last_number);
        std::mem::swap(&mut step.last_number, &mut self.last_number);
        if self.last_number == 0 {
            self.last_number = self.highest_number();
        }
        self.history.pending.last_number = self.last_number;
        step
    }

    /// Makes what is present absent, and what is absent present.
    pub(super) fn flip(&mut self, terms: &Terms, clauses: &[ClauseId], declarations: &[DeclarationId]) {
        if clauses.is_empty() && declarations.is_empty() {
            return;
        }
        self.revision += 1;
        self.history.flipped.0.extend(clauses);
        self.history.flipped.1.extend(declarations);
        self.flip_clauses(clauses);
        declarations.iter().for_each(|&id| self.flip_declaration(terms, id));
    }

    pub(super) fn flip_clauses(&mut self, ids: &[ClauseId]) {
        let mut by_predicate: BTreeMap<_, Vec<ClauseId>> = BTreeMap::new();
        for &id in ids {
            let entry = &mut self.entries[id.index()];
            entry.present = !entry.present;
            self.count = if entry.present { self.count + 1 } else { self.count - 1 };
            for id in self.flip_alternatives(id) {
                by_predicate.entry(self.entries[id.index()].predicate).or_default().push(id);
            }
        }
        for (predicate, ids) in by_predicate {
            let rules = ids.iter().copied().filter(|&id| !self.clause(id).is_ground_fact()).collect();
            let predicate = &mut self.predicates.all[predicate.index()];
            predicate.epoch += 1;
            predicate.rules.flip_all(rules);
            predicate.clauses.flip_all(ids);
        }
    }

    fn flip_declaration(&mut self, terms: &Terms, id: DeclarationId) {
        let all = &mut self.declarations;
        let slot = &mut all.slots[id.0 as usize];
        slot.present = !slot.present;
        let flip = |set: &mut BTreeSet<_>| _ = if slot.present { set.insert(id) } else { set.remove(&id) };
        let subject = slot.declaration.subject();
        let left_side = terms.as_pair(subject, symbol::EQUAL).map(|pair| pair.0);
        left_side.into_iter().chain([subject]).for_each(|key| flip(all.by_subject.entry(key).or_default()));
        if let Declaration::Predicate(functor, property) = slot.declaration {
            let predicate = self.predicates.intern(functor);
            let count = &mut self.predicates.all[predicate.index()].properties[property.index()];
            *count = if slot.present { *count + 1 } else { *count - 1 };
        }
        let (Declaration::Askable(atom) | Declaration::Assumable(atom)) = &slot.declaration else { return };
        let Some(functor) = terms.functor(atom.head) else { return };
        let predicate = self.predicates.intern(functor);
        let predicate = &mut self.predicates.all[predicate.index()];
        predicate.epoch += 1;
        let (count, set) = match slot.declaration {
            Declaration::Askable(_) => (&mut predicate.askables, &mut all.askables),
            _ => (&mut predicate.assumables, &mut all.assumables),
        };
        *count = if slot.present { *count + 1 } else { *count - 1 };
        flip(set);
    }
}
