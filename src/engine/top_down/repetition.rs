//! Whether a search keeps doing the same things, as one does that takes exponential time for want of a memory.
//!
//! A sample is a call or a return, together with what the caller still needs afterwards. Bottom-up evaluation would deal with each
//! such pair only once. So if nearly all samples have been seen before, it has far less to do than this search.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;
use smallvec::SmallVec;

use super::instruction::{FINISH, PRELUDE, Slot};
use super::machine::Machine;
use super::program::ProcedureId;
use crate::logic::heap::Cell;

pub struct Repetitions {
    /// The hashes of earlier samples. A new one replaces whichever has its place.
    seen: Vec<u32>,
    /// A bit for each of the latest samples: whether it had been seen.
    latest: u64,
    /// The work at which the next sample is taken.
    pub due: u64,
    /// The moves since then that have been neither calls nor returns.
    misses: u32,
}

const REMEMBERED: usize = 1 << 13;
/// A sample with more symbols than this counts as new.
const MOST_SYMBOLS: u64 = 128;
/// Calls that lie so many levels apart count as different. A counting loop does the same again at each level, but it
/// is not the kind of search that grows out of hand.
const LEVELS: u32 = 64;

impl Repetitions {
    pub fn new(is_wanted: bool) -> Repetitions {
        Repetitions {
            seen: Vec::new(),
            latest: 0,
            due: if is_wanted { 1 << 14 } else { u64::MAX },
            misses: 0,
        }
    }

    /// How much work the next move may do. Once a sample is due, the machine goes slowly for a while, to catch one.
    #[inline]
    pub fn fuel(&mut self, work: u64) -> u64 {
        if work >= self.due {
            self.misses += 1;
            if self.misses > 8 {
                self.put_off(work, MOST_SYMBOLS);
            }
        }
        self.due.saturating_sub(work)
    }

    /// Spaces the samples so that they take about a fiftieth of the time at first, and less as the search goes on.
    fn put_off(&mut self, work: u64, symbols: u64) {
        self.misses = 0;
        self.due = work + 64 + 4 * symbols + (work >> 14).min(1 << 12);
    }

    fn add(&mut self, hash: Option<u64>) {
        self.seen.resize(REMEMBERED, 0);
        let is_repeated = hash.is_some_and(|hash| {
            let mark = (hash >> 32) as u32;
            std::mem::replace(&mut self.seen[hash as usize % REMEMBERED], mark) == mark
        });
        self.latest = self.latest << 1 | u64::from(is_repeated);
    }
}

impl Machine {
    /// Whether at least seven in eight of its recent samples had been seen before.
    pub fn is_repeating(&self) -> bool {
        self.repetitions.latest.count_zeros() <= u64::BITS / 8
    }

    /// To be called on the way into a procedure, whose arguments are in the registers, or on the way out of one.
    #[inline(always)]
    pub(super) fn sample_if_due(&mut self, called: Option<ProcedureId>) {
        if self.work() >= self.repetitions.due {
            self.take_sample(called);
        }
    }

    #[cold]
    fn take_sample(&mut self, called: Option<ProcedureId>) {
        let (stacks, mut hasher) = (&mut self.stacks, FxHasher::default());
        (called, stacks.continuation, stacks.lineage.depth() / LEVELS).hash(&mut hasher);
        let arity = called.map_or(0, |called| self.program.procedure(called).functor.arity as usize);
        let mut pending: SmallVec<[Cell; 32]> = stacks.registers[..arity].into();
        let live = self.program.place(stacks.continuation - 1).live_slots;
        let slots = (0..(u128::BITS - live.leading_zeros()) as Slot).filter(|slot| live >> slot & 1 == 1);
        pending.extend(slots.map(|slot| *stacks.slot(slot)));
        // Bottom-up can make no use of a term with a variable inside, such as a difference list.
        let (heap, mut symbols, mut has_hole) = (&stacks.heap, 0, false);
        while symbols < MOST_SYMBOLS
            && pending.len() < MOST_SYMBOLS as usize
            && let Some(cell) = pending.pop()
        {
            heap.deref(cell).key(|address| heap.at(address)).hash(&mut hasher);
            for &part in heap.arguments(cell).iter().take(MOST_SYMBOLS as usize) {
                pending.push(part);
                has_hole |= heap.deref(part).is_variable();
            }
            symbols += 1;
        }
        // Goals that wait, or that the interpreter holds, are not in the sample, and may well be what differs.
        let is_compiled = stacks.continuation == FINISH || stacks.continuation as usize >= PRELUDE.len();
        let is_whole = pending.is_empty() && !has_hole && is_compiled && stacks.state.suspended == Cell::NIL;
        self.repetitions.add(is_whole.then(|| hasher.finish()));
        // A search through long lists gives many samples that are too large, and they cost most and tell least.
        self.repetitions.put_off(stacks.heap.work(), if pending.is_empty() { symbols } else { 8 * symbols });
    }
}
