//! One item in a predicate's list of clauses: a stored clause, an assumable, or what the search has asserted.

use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::heap::{Cell, Heap, Record};
use crate::logic::{Term, Terms};

#[derive(Clone)]
pub enum Source {
    Stored {
        id: ClauseId,
        head: Term,
        is_ground_fact: bool,
    },
    Assumable(Term),
    /// The record is the head, or for a rule `Head :- Body`. It becomes a stored clause when it is committed.
    Asserted {
        record: Record,
        is_rule: bool,
        /// What its goals will take then, beyond the record.
        goal_bytes: u32,
    },
}

impl Source {
    pub fn stored(kb: &KnowledgeBase, id: ClauseId) -> Source {
        let clause = kb.clause(id);
        Source::Stored { id, head: clause.head, is_ground_fact: clause.is_ground_fact() }
    }

    #[inline(always)]
    pub fn key(&self, terms: &Terms, place: usize) -> Option<Cell> {
        match self {
            Source::Stored { head, .. } | Source::Assumable(head) => {
                Cell::key_of(terms, terms.arguments(*head)[place])
            }
            Source::Asserted { record, is_rule, .. } => {
                let head = if *is_rule { record.argument(record.root(), 0)? } else { record.root() };
                record.argument(head, place)?.key(|address| record.at(address))
            }
        }
    }

    /// Builds its head, with new variables.
    pub fn head(&self, heap: &mut Heap, terms: &Terms) -> Cell {
        match self {
            Source::Stored { head, .. } | Source::Assumable(head) => heap.import_renamed(terms, *head),
            Source::Asserted { record, is_rule, .. } => {
                let clause = heap.load(record);
                if *is_rule { heap.arguments(clause)[0] } else { clause }
            }
        }
    }

    pub fn prefix_key(&self, heap: &mut Heap, terms: &Terms, place: usize, symbols: usize) -> Option<Cell> {
        heap.tentatively(|heap, _| {
            let head = self.head(heap, terms);
            heap.prefix_key(heap.arguments(head)[place], symbols)
        })
    }

    pub fn id(&self) -> Option<ClauseId> {
        if let Source::Stored { id, .. } = *self { Some(id) } else { None }
    }

    /// What it takes besides what the knowledge base has.
    pub fn bytes(&self) -> u64 {
        /// What a list and its indexes spend on one clause.
        const ENTRY_BYTES: u64 = 128;
        let Source::Asserted { record, goal_bytes, .. } = self else { return 0 };
        record.bytes() + u64::from(*goal_bytes) + ENTRY_BYTES
    }
}
