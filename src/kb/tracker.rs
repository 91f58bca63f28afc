//! What has changed in a knowledge base since a copy of it was made.

use super::{ClauseId, DeclarationId, KnowledgeBase, Origin};

/// Knows which clauses and declarations a copy has. The default is an empty copy.
#[derive(Default)]
pub struct Tracker {
    clauses: Vec<bool>,
    declarations: Vec<bool>,
    /// How much of the two lists of flips it has seen.
    flips: (usize, usize),
}

/// What a copy must gain and lose, each in rising order.
#[derive(Default)]
pub struct Difference {
    pub told: Vec<ClauseId>,
    pub retracted: Vec<ClauseId>,
    pub declared: Vec<DeclarationId>,
    pub undeclared: Vec<DeclarationId>,
}

/// How many clauses and declarations there had been at some moment, which tells them from later ones.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    clauses: usize,
    declarations: usize,
}

impl Difference {
    pub fn size(&self) -> usize {
        self.told.len() + self.retracted.len() + self.declared.len() + self.undeclared.len()
    }

    /// The origin of each clause and declaration that is lost, of those within `extent`.
    pub fn origins_lost(&self, kb: &KnowledgeBase, extent: Extent) -> impl Iterator<Item = Origin> {
        let clauses = self.retracted.iter().filter(move |id| id.index() < extent.clauses);
        let declarations = self.undeclared.iter().filter(move |id| (id.0 as usize) < extent.declarations);
        clauses.map(|&id| kb.origin(id)).chain(declarations.map(|&id| kb.declaration_origin(id)))
    }
}

impl Tracker {
    pub fn extent(&self) -> Extent {
        Extent { clauses: self.clauses.len(), declarations: self.declarations.len() }
    }

    /// The changes since the last call. It looks at nothing else.
    pub fn catch_up(&mut self, kb: &KnowledgeBase) -> Difference {
        let (clauses, declarations) = &kb.history.flipped;
        let seen = std::mem::replace(&mut self.flips, (clauses.len(), declarations.len()));
        let clauses = clauses.iter().skip(seen.0).map(|id| id.0).collect();
        let declarations = declarations.iter().skip(seen.1).map(|id| id.0).collect();
        let (told, retracted) =
            compare(&mut self.clauses, &kb.entries, |entry| entry.present, clauses, ClauseId);
        let slots = &kb.declarations.slots;
        let (declared, undeclared) =
            compare(&mut self.declarations, slots, |slot| slot.present, declarations, DeclarationId);
        Difference { told, retracted, declared, undeclared }
    }
}

/// Updates `copy` at the positions in `suspects`, and at those that are new. Gives what it gained and lost.
fn compare<T, Id>(
    copy: &mut Vec<bool>,
    items: &[T],
    is_present: impl Fn(&T) -> bool,
    mut suspects: Vec<u32>,
    id: impl Fn(u32) -> Id,
) -> (Vec<Id>, Vec<Id>) {
    suspects.extend(copy.len() as u32..items.len() as u32);
    suspects.sort();
    let (mut gained, mut lost) = (Vec::new(), Vec::new());
    copy.resize(items.len(), false);
    for index in suspects {
        let now = is_present(&items[index as usize]);
        if std::mem::replace(&mut copy[index as usize], now) != now {
            if now { &mut gained } else { &mut lost }.push(id(index));
        }
    }
    (gained, lost)
}

impl KnowledgeBase {
    /// Counts all that was typed or asserted as coming from `origin`, a file that now holds it.
    pub fn adopt_typed(&mut self, origin: Origin) {
        let clauses = self.entries.iter_mut().filter(|entry| entry.present).map(|entry| &mut entry.origin);
        let declarations =
            self.declarations.slots.iter_mut().filter(|slot| slot.present).map(|slot| &mut slot.origin);
        clauses.chain(declarations).filter(|own| !own.is_a_file()).for_each(|own| *own = origin);
    }
}
