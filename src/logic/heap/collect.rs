//! The garbage collector: mark, then slide the live cells down.
//!
//! Sliding keeps the cells in their order, which choice points and the standard order of variables rely on.
//! A root may be stale, as the unused slot of a frame is. That only keeps some garbage, so nobody need know
//! exactly which slots are live.

use super::{Cell, Heap, OVERWRITTEN, Tag, block_length};

/// Which cells are live, and so where each will go.
pub struct Marks {
    bits: Vec<u64>,
    /// For each word of `bits`, the live cells before it.
    before: Vec<u32>,
    length: usize,
}

impl Marks {
    #[inline]
    pub fn is_live(&self, address: usize) -> bool {
        self.bits[address / 64] >> (address % 64) & 1 == 1
    }

    /// The number of live cells below `address`: the new address of a live cell, or the new height of the heap.
    #[inline]
    pub fn address(&self, address: usize) -> usize {
        let below = self.bits[address / 64] & ((1 << (address % 64)) - 1);
        (self.before[address / 64] + below.count_ones()) as usize
    }

    /// What a height that the heap or the trail once had becomes.
    pub fn height(&self, height: u32) -> u32 {
        self.address(self.length.min(height as usize)) as u32
    }

    /// What a cell becomes once the heap is compacted.
    #[inline]
    pub fn cell(&self, cell: Cell) -> Cell {
        match cell.address() {
            _ if cell.is_immediate() => cell,
            address if address < self.length => cell.moved_to(self.address(address)),
            _ => Cell::NIL,
        }
    }
}

impl Heap {
    /// Finds the cells that `roots` reach.
    pub fn mark(&self, roots: impl Iterator<Item = Cell>) -> Marks {
        let length = self.cells.len();
        let (mut bits, mut pending) = (vec![0u64; length / 64 + 1], Vec::new());
        for root in
            roots.chain(self.overwritten.iter().chain(&self.awoken).chain(self.pinned.roots()).copied())
        {
            let mut next = Some(root).filter(|root| !root.is_immediate());
            while let Some(pointer) = next {
                let start = pointer.address().min(length);
                let header = if pointer.tag() == Tag::Big { Tag::Integer } else { Tag::Functor };
                let first =
                    || self.cells.get(start).copied().filter(|cell| cell.tag() == header).unwrap_or_default();
                let end = start.saturating_add(block_length(pointer, first)).min(length);
                for address in (start..end).rev() {
                    let (word, bit) = (&mut bits[address / 64], 1 << (address % 64));
                    if *word & bit == 0 {
                        *word |= bit;
                        if !self.cells[address].is_immediate() {
                            pending.push(self.cells[address]);
                        }
                    }
                }
                next = pending.pop();
            }
        }
        let mut live = 0;
        let before = bits.iter().map(|word| (live, live += word.count_ones()).0).collect();
        Marks { bits, before, length }
    }

    /// Slides the live cells down. The trail keeps the entries of live variables for which `is_needed`, given an
    /// entry's place and address, holds. The marks that are returned say where each entry went.
    pub fn compact(&mut self, marks: &Marks, mut is_needed: impl FnMut(usize, u32) -> bool) -> Marks {
        let mut to = 0;
        for (index, &word) in marks.bits.iter().enumerate() {
            let mut word = word;
            while word != 0 {
                self.cells[to] = marks.cell(self.cells[index * 64 + word.trailing_zeros() as usize]);
                (to, word) = (to + 1, word & (word - 1));
            }
        }
        self.cells.truncate(to);

        self.awoken.iter_mut().chain(self.pinned.roots_mut()).for_each(|root| *root = marks.cell(*root));
        let pinned = self.pinned.height as u32;
        self.pinned.height = marks.height(pinned) as usize;

        let (length, mut overwritten) = (self.trail.len(), std::mem::take(&mut self.overwritten).into_iter());
        let (mut bits, mut before, mut to) = (vec![0u64; length / 64 + 1], vec![0; length / 64 + 1], 0);
        for place in 0..length {
            let (mark, address) = (self.trail[place] & OVERWRITTEN, self.trail[place] & !OVERWRITTEN);
            let old = if mark == 0 { None } else { overwritten.next() };
            if marks.is_live(address as usize) && (is_needed(place, address) || mark != 0 && address < pinned)
            {
                self.overwritten.extend(old.map(|old| marks.cell(old)));
                bits[place / 64] |= 1 << (place % 64);
                self.trail[to] = marks.address(address as usize) as u32 | mark;
                to += 1;
            }
            if place % 64 == 63 {
                before[place / 64 + 1] = to as u32;
            }
        }
        self.trail.truncate(to);
        Marks { bits, before, length }
    }
}
