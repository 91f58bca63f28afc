//! What has changed in a knowledge base since a copy of it was made.

use super::{ClauseId, DeclarationId, KnowledgeBase, Origin};

/// Knows which clauses and declarations a copy has. The default is an empty copy.
#[derive(Default)]
pub struct Tracker {
    clauses: Vec<bool>,
    declarations: Vec<bool>,
    markings: u64,
}

/// What a copy must gain and lose, each in rising order.
#[derive(Default)]
pub struct Difference {
    pub told: Vec<ClauseId>,
    pub retracted: Vec<ClauseId>,
    pub declared: Vec<DeclarationId>,
    pub undeclared: Vec<DeclarationId>,
}

impl Difference {
    pub fn size(&self) -> usize {
        self.told.len() + self.retracted.len() + self.declared.len() + self.undeclared.len()
    }
}

impl Tracker {
    /// The changes since the last call. Where things were only added, nothing older is looked at.
    pub fn catch_up(&mut self, kb: &KnowledgeBase) -> Difference {
        let only_added = std::mem::replace(&mut self.markings, kb.markings) == kb.markings;
        let (told, retracted) =
            compare(&mut self.clauses, &kb.entries, |entry| entry.present, only_added, ClauseId);
        let slots = &kb.declarations.slots;
        let (declared, undeclared) =
            compare(&mut self.declarations, slots, |slot| slot.present, false, DeclarationId);
        Difference { told, retracted, declared, undeclared }
    }
}

fn compare<T, Id>(
    copy: &mut Vec<bool>,
    items: &[T],
    is_present: impl Fn(&T) -> bool,
    only_added: bool,
    id: impl Fn(u32) -> Id,
) -> (Vec<Id>, Vec<Id>) {
    let first = if only_added { copy.len() } else { 0 };
    let (mut gained, mut lost) = (Vec::new(), Vec::new());
    copy.resize(items.len(), false);
    for index in first..items.len() {
        match (std::mem::replace(&mut copy[index], is_present(&items[index])), copy[index]) {
            (false, true) => gained.push(id(index as u32)),
            (true, false) => lost.push(id(index as u32)),
            _ => {}
        }
    }
    (gained, lost)
}

impl KnowledgeBase {
    /// Counts all that was typed as coming from `origin`, a file that now holds it.
    pub fn adopt_typed(&mut self, origin: Origin) {
        let clauses = self.entries.iter_mut().filter(|entry| entry.present).map(|entry| &mut entry.origin);
        let declarations =
            self.declarations.slots.iter_mut().filter(|slot| slot.present).map(|slot| &mut slot.origin);
        clauses.chain(declarations).filter(|own| **own == Origin::TYPED).for_each(|own| *own = origin);
    }
}
