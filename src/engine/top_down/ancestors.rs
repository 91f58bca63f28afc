//! The goals of constants that are being proved, so that one which repeats its own ancestor is noticed.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::heap::Cell;
use super::procedure::END;
use crate::logic::Functor;

pub struct Ancestor {
    pub goal: Cell,
    /// The negation that it stands under.
    pub negation: u32,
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
    latest: FxHashMap<u64, u32>,
}

impl Ancestors {
    pub fn hash(functor: Functor, arguments: &[Cell]) -> u64 {
        FxBuildHasher.hash_one((functor.name, arguments))
    }

    /// The latest goal with this hash, if it is `below` or an ancestor of that.
    pub fn find(&self, hash: u64, mut below: u32) -> Option<&Ancestor> {
        let wanted = *self.latest.get(&hash)?;
        let found = &self.entries[wanted as usize];
        while below != wanted {
            let entry = self.entries.get(below as usize).filter(|entry| entry.height > found.height)?;
            below = if self.entries[entry.jump as usize].height >= found.height {
                entry.jump
            } else {
                entry.parent
            };
        }
        Some(found)
    }

    pub fn push(&mut self, hash: u64, goal: Cell, parent: u32, negation: u32) -> u32 {
        let id = self.entries.len() as u32;
        let (jump, height) = self.entries.get(parent as usize).map_or((id, 0), |above| {
            let near = &self.entries[above.jump as usize];
            let even = above.height - near.height == near.height - self.entries[near.jump as usize].height;
            (if even { near.jump } else { parent }, above.height + 1)
        });
        let hidden = self.latest.insert(hash, id).unwrap_or(END);
        self.entries.push(Ancestor { goal, negation, hash, hidden, parent, jump, height });
        id
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        while self.entries.len() > length
            && let Some(entry) = self.entries.pop()
        {
            if entry.hidden == END {
                self.latest.remove(&entry.hash)
            } else {
                self.latest.insert(entry.hash, entry.hidden)
            };
        }
    }
}
