//! Numbers terms in the order met, by a plain array wherever their handles lie close together.

use rustc_hash::FxHashMap;

use super::term_set::bounds;
use crate::engine::bottom_up::tuning::threshold;
use crate::logic::Term;

const ABSENT: u32 = u32::MAX;

/// Only one of `slots` and `hashed` is in use at a time.
#[derive(Default)]
pub struct TermMap {
    pub keys: Vec<Term>,
    base: u32,
    slots: Vec<u32>,
    hashed: FxHashMap<Term, u32>,
}

impl TermMap {
    #[inline(always)]
    pub fn get(&self, key: Term) -> Option<usize> {
        match self.slots.get(key.bits().wrapping_sub(self.base) as usize) {
            Some(&ABSENT) => None,
            Some(&number) => Some(number as usize),
            None => self.hashed.get(&key).map(|&number| number as usize),
        }
    }

    /// The number of `key`, which is the next one if it is new.
    #[inline(always)]
    pub fn number(&mut self, key: Term) -> usize {
        self.get(key).unwrap_or_else(|| self.add(key))
    }

    fn add(&mut self, key: Term) -> usize {
        let number = self.keys.len();
        self.keys.push(key);
        if let Some(slot) = self.slots.get_mut(key.bits().wrapping_sub(self.base) as usize) {
            *slot = number as u32;
        } else if self.hashed.len() < self.hashed.capacity() {
            self.hashed.insert(key, number as u32);
        } else {
            self.rebuild();
        }
        number
    }

    fn rebuild(&mut self) {
        let (low, high) = bounds(self.keys.iter().copied());
        let numbered = self.keys.iter().copied().zip(0..);
        (self.slots, self.hashed) = Default::default();
        if (high - low) as usize > 8 * self.keys.len() + threshold(0, 1024) {
            self.hashed.reserve(self.keys.len() * 3 / 2);
            self.hashed.extend(numbered);
            return;
        }
        let margin = (high - low) / 3 + 2;
        self.base = low.saturating_sub(margin);
        self.slots = vec![ABSENT; (high.saturating_add(margin) - self.base) as usize + 1];
        numbered.for_each(|(key, number)| self.slots[(key.bits() - self.base) as usize] = number);
    }

    pub fn bytes(&self) -> usize {
        (self.keys.len() + self.slots.len()) * 4 + self.hashed.capacity() * 10
    }
}
