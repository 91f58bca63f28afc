//! Changing the knowledge base, and the log of changes by which that is undone.

use super::base::Entry;
use super::declaration::Slot;
use super::{ClauseId, ClauseNumber, Declaration, DeclarationId, KnowledgeBase, Origin};
use crate::logic::{Clause, Functor, Term, Terms, symbol};

/// One change, holding enough to make or reverse it.
#[derive(Clone, Debug)]
enum Change {
    /// These clauses, in rising order, became present or absent.
    Clauses {
        ids: Vec<ClauseId>,
        present: bool,
    },
    Declarations {
        ids: Vec<DeclarationId>,
        present: bool,
    },
    /// The number for the next clause moved.
    Numbering {
        from: ClauseNumber,
        to: ClauseNumber,
    },
}

impl Change {
    fn reversed(self) -> Change {
        match self {
            Change::Clauses { ids, present } => Change::Clauses { ids, present: !present },
            Change::Declarations { ids, present } => Change::Declarations { ids, present: !present },
            Change::Numbering { from, to } => Change::Numbering { from: to, to: from },
        }
    }
}

/// What one command did, which is undone as a whole.
struct Step {
    label: String,
    changes: Vec<Change>,
}

#[derive(Default)]
pub(super) struct History {
    /// The changes since the last commit, except changes to the numbering.
    pending: Vec<Change>,
    committed_number: u32,
    done: Vec<Step>,
    undone: Vec<Step>,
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
        self.last_number = self.next_number().0;
        self.entries.push(Entry {
            clause,
            number: ClauseNumber(self.last_number),
            origin,
            predicate,
            present: true,
        });
        self.count += 1;
        self.revision += 1;
        match self.history.pending.last_mut() {
            Some(Change::Clauses { ids, present: true }) => ids.push(id),
            _ => self.history.pending.push(Change::Clauses { ids: vec![id], present: true }),
        }
        id
    }

    /// Makes room for `count` more clauses.
    pub fn reserve(&mut self, count: usize) {
        self.entries.reserve(count);
    }

    /// Sets the number of the next clause, or the lowest above it that keeps the numbers rising.
    pub fn number_from(&mut self, next: ClauseNumber) {
        let wanted = next.0.saturating_sub(1);
        let highest = || self.clauses().next_back().map_or(0, |id| self.number(id).0);
        self.last_number = if wanted >= self.last_number { wanted } else { wanted.max(highest()) };
    }

    /// Removes present clauses, given in rising order.
    pub fn retract(&mut self, terms: &Terms, ids: Vec<ClauseId>) {
        if !ids.is_empty() {
            self.make(terms, Change::Clauses { ids, present: false });
        }
    }

    pub fn declare(&mut self, terms: &Terms, declaration: Declaration, origin: Origin) -> DeclarationId {
        let id = DeclarationId(self.declarations.slots.len() as u32);
        let (is_reply, revision) = (matches!(declaration, Declaration::Reply { .. }), self.revision);
        self.declarations.by_subject.entry(declaration.subject()).or_default().push(id);
        self.declarations.slots.push(Slot { declaration, origin, present: false });
        self.make(terms, Change::Declarations { ids: vec![id], present: true });
        if is_reply {
            // A reply does not change the revision, so that the search that asked for it can continue.
            self.revision = revision;
            self.passing_changes += 1;
        }
        id
    }

    /// Declares what the same origin has not declared already.
    pub fn declare_once(&mut self, terms: &Terms, declaration: Declaration, origin: Origin) {
        let same = self.declarations.by_subject.get(&declaration.subject()).into_iter().flatten();
        let mut same = same.map(|id| &self.declarations.slots[id.0 as usize]);
        if !same.any(|slot| slot.present && slot.origin == origin && slot.declaration == declaration) {
            self.declare(terms, declaration, origin);
            self.revision += 1;
        }
    }

    /// Removes present declarations.
    pub fn undeclare(&mut self, terms: &Terms, ids: Vec<DeclarationId>) {
        if !ids.is_empty() {
            self.make(terms, Change::Declarations { ids, present: false });
        }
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
        let pending = std::mem::take(&mut self.history.pending);
        let mut ids = Vec::new();
        for &fact in facts {
            let clause = Clause::fact(terms, fact);
            ids.push(self.tell(terms, clause, Origin::TYPED));
        }
        let result = work(self, terms, &ids);
        self.mark_clauses(&ids, false);
        self.entries.truncate(length);
        self.passing_changes += 2 * facts.len() as u64;
        (self.history.pending, self.last_number, self.revision) = (pending, number, revision);
        result
    }

    /// Makes the pending changes one undoable step. Returns whether there were any.
    pub fn commit(&mut self, label: impl FnOnce() -> String) -> bool {
        let mut changes = std::mem::take(&mut self.history.pending);
        let from = std::mem::replace(&mut self.history.committed_number, self.last_number);
        if from != self.last_number {
            changes.push(Change::Numbering {
                from: ClauseNumber(from.saturating_add(1)),
                to: self.next_number(),
            });
        }
        if changes.is_empty() {
            return false;
        }
        self.history.undone.clear();
        self.history.done.push(Step { label: label(), changes });
        true
    }

    /// Takes back the pending changes.
    pub fn roll_back(&mut self, terms: &Terms) {
        while let Some(change) = self.history.pending.pop() {
            self.apply(terms, &change.reversed());
        }
        self.last_number = self.history.committed_number;
    }

    /// Makes the present state the beginning, past which nothing is undone.
    pub fn forget_history(&mut self) {
        self.history = History { committed_number: self.last_number, ..History::default() };
    }

    /// How many steps can be undone.
    pub fn steps_done(&self) -> usize {
        self.history.done.len()
    }

    /// Makes the steps after the first `floor` into one.
    pub fn merge_steps(&mut self, floor: usize, label: String) {
        if self.history.done.len() > floor {
            let changes = self.history.done.drain(floor..).flat_map(|step| step.changes).collect();
            self.history.done.push(Step { label, changes });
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

    fn reverse(&mut self, terms: &Terms, step: Step) -> Step {
        let changes: Vec<Change> = step.changes.into_iter().rev().map(Change::reversed).collect();
        changes.iter().for_each(|change| self.apply(terms, change));
        self.history.committed_number = self.last_number;
        Step { label: step.label, changes }
    }

    fn make(&mut self, terms: &Terms, change: Change) {
        self.apply(terms, &change);
        self.history.pending.push(change);
    }

    fn apply(&mut self, terms: &Terms, change: &Change) {
        self.revision += 1;
        match change {
            Change::Clauses { ids, present } => self.mark_clauses(ids, *present),
            Change::Declarations { ids, present } => {
                ids.iter().for_each(|&id| self.mark_declaration(terms, id, *present))
            }
            Change::Numbering { to, .. } => self.last_number = to.0 - 1,
        }
    }

    fn mark_clauses(&mut self, ids: &[ClauseId], present: bool) {
        self.markings += 1;
        let mut touched = Vec::new();
        for &id in ids {
            let entry = &mut self.entries[id.index()];
            entry.present = present;
            if present {
                self.predicates.all[entry.predicate.index()].push(id, &entry.clause);
            }
            touched.push(entry.predicate);
        }
        self.count = if present { self.count + ids.len() } else { self.count - ids.len() };
        touched.sort_unstable();
        touched.dedup();
        for id in touched {
            let predicate = &mut self.predicates.all[id.index()];
            predicate.epoch += 1;
            for list in [&mut predicate.clauses, &mut predicate.rules] {
                list.retain(|id| self.entries[id.index()].present);
                list.sort();
            }
        }
    }

    fn mark_declaration(&mut self, terms: &Terms, id: DeclarationId, present: bool) {
        let all = &mut self.declarations;
        let slot = &mut all.slots[id.0 as usize];
        slot.present = present;
        let (atom, askable) = match slot.declaration {
            Declaration::Askable(ref atom) => (atom.head, true),
            Declaration::Assumable(ref atom) => (atom.head, false),
            Declaration::Constant(_) => return,
            Declaration::Reply { question, reply } => {
                if present {
                    all.replies.insert(question, reply)
                } else {
                    all.replies.remove(&question)
                };
                return;
            }
        };
        let Some(functor) = terms.functor(atom) else { return };
        let id = self.predicates.intern(functor);
        let predicate = &mut self.predicates.all[id.index()];
        predicate.epoch += 1;
        let (own, total) = if askable {
            (&mut predicate.askables, &mut all.askables)
        } else {
            (&mut predicate.assumables, &mut all.assumables)
        };
        (*own, *total) = if present { (*own + 1, *total + 1) } else { (*own - 1, *total - 1) };
    }
}
