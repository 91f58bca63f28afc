//! The goals that are being proved, so that one which repeats its own ancestor is noticed.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::program::ProcedureId;
use super::stacks::Stacks;
use crate::logic::heap::Cell;

/// Where a goal stands in its proof: its depth, and its nearest ancestor that is remembered, counting from 1.
#[derive(Clone, Copy, Default)]
pub struct Lineage(pub Cell);

impl Lineage {
    /// Stand in place of an ancestor, below a Datalog goal that was probed and found to end, or to loop.
    pub const ENDS: u32 = (1 << 28) - 1;
    pub const LOOPS: u32 = (1 << 28) - 2;

    #[inline(always)]
    pub fn deeper(self) -> Lineage {
        Lineage(self.0.with_next_first())
    }

    /// The lineage of the clause in which this one's goal stands.
    pub fn shallower(self) -> Lineage {
        Lineage(Cell::pair(self.depth().wrapping_sub(1), self.ancestor()))
    }

    #[inline(always)]
    pub fn depth(self) -> u32 {
        self.0.as_pair().0
    }

    #[inline(always)]
    pub fn ancestor(self) -> u32 {
        self.0.as_pair().1
    }

    pub fn below(self, ancestor: u32) -> Lineage {
        Lineage(Cell::pair(self.depth(), ancestor))
    }
}

struct Ancestor {
    procedure: ProcedureId,
    arguments: SmallVec<[Cell; 4]>,
    /// How many negations it stands under.
    negations: u32,
    depth: u32,
    hash: u64,
    /// The entry with the same hash that this one hides.
    hidden: u32,
    parent: u32,
    /// Myers's skew-binary jump pointer, which finds an ancestor at any height in logarithmic time.
    jump: u32,
    height: u32,
}

#[derive(Default)]
pub struct Ancestors {
    entries: Vec<Ancestor>,
    /// How many entries count. Backtracking only lowers this, and the others are removed when it matters.
    pub count: u32,
    latest: FxHashMap<u64, u32>,
}

pub enum Repetition {
    None,
    Loop,
    ThroughNegation,
}

/// So many ancestors are all remembered. Beyond that the gaps grow, as in Brent's cycle detection, so that a long
/// count takes next to no memory and a long loop is still found.
const ALL_REMEMBERED: u32 = 1 << 12;

impl Ancestors {
    #[inline]
    fn get(&self, number: u32) -> Option<&Ancestor> {
        self.entries.get((number as usize).wrapping_sub(1))
    }

    /// The latest goal with this hash, if it is `below` or an ancestor of that.
    #[inline]
    fn find(&self, hash: u64, mut below: u32) -> Option<&Ancestor> {
        let wanted = *self.latest.get(&hash)?;
        let found = self.get(wanted)?;
        while below != wanted {
            let entry = self.get(below).filter(|entry| entry.height > found.height)?;
            below = if self.get(entry.jump)?.height >= found.height { entry.jump } else { entry.parent };
        }
        Some(found)
    }

    fn push(&mut self, mut entry: Ancestor) {
        let number = self.count + 1;
        let links = self.get(entry.parent).and_then(|above| {
            let near = self.get(above.jump)?;
            let is_even = above.height - near.height == near.height - self.get(near.jump)?.height;
            Some((if is_even { near.jump } else { entry.parent }, above.height + 1))
        });
        (entry.jump, entry.height) = links.unwrap_or((number, 0));
        entry.hidden = self.latest.insert(entry.hash, number).unwrap_or(0);
        self.entries.push(entry);
        self.count = number;
    }

    fn truncate(&mut self, length: u32) {
        self.count = self.count.min(length);
        while self.entries.len() > self.count as usize
            && let Some(entry) = self.entries.pop()
        {
            match entry.hidden {
                0 => self.latest.remove(&entry.hash),
                hidden => self.latest.insert(entry.hash, hidden),
            };
        }
    }
}

impl Stacks {
    /// Makes a goal, whose arguments are immediate cells, the ancestor of what follows, unless it repeats one.
    #[inline(never)]
    pub fn enter_ancestor(&mut self, procedure: ProcedureId, arguments: &[Cell]) -> Repetition {
        let (hash, parent) = (FxBuildHasher.hash_one((procedure, arguments)), self.lineage.ancestor());
        let (negations, depth) = (self.state.negations, self.lineage.depth());
        // Like frames, the entries that neither this goal nor a choice needs are used again.
        self.ancestors.truncate(parent.max(self.newest().ancestors).max(self.state.ancestors));
        match self.ancestors.find(hash, parent) {
            Some(found) if found.procedure != procedure || *found.arguments != *arguments => {}
            Some(found) if found.negations == negations => return Repetition::Loop,
            Some(_) => return Repetition::ThroughNegation,
            None => {}
        }
        let is_due = |above: &Ancestor| {
            above.height < ALL_REMEMBERED || depth.wrapping_sub(above.depth) >= above.depth / 256
        };
        if self.ancestors.get(parent).is_none_or(is_due) {
            let arguments = SmallVec::from_slice(arguments);
            self.ancestors.push(Ancestor {
                procedure,
                arguments,
                negations,
                depth,
                hash,
                hidden: 0,
                parent,
                jump: 0,
                height: 0,
            });
            self.lineage = self.lineage.below(self.ancestors.count);
        }
        Repetition::None
    }

    /// Keeps all present ancestors, for a goal that will be taken up out of turn.
    pub fn keep_ancestors(&mut self) {
        self.state_mut().ancestors = self.ancestors.count;
    }
}
