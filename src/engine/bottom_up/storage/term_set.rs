//! A set of terms that is a bitmap wherever its handles lie close together.

use rustc_hash::FxHashSet;

use crate::engine::bottom_up::tuning::threshold;
use crate::logic::Term;

const FEW: usize = 7;

#[derive(Clone)]
pub enum TermSet {
    /// Unused places hold [`Term::NONE`].
    Few([Term; FEW]),
    Hashed(Box<FxHashSet<Term>>),
    /// Bit `n` stands for the handle `base + n`.
    Dense {
        base: u32,
        words: Box<[u64]>,
    },
}

impl Default for TermSet {
    fn default() -> Self {
        TermSet::Few([Term::NONE; FEW])
    }
}

impl TermSet {
    #[inline(always)]
    pub fn contains(&self, term: Term) -> bool {
        match self {
            TermSet::Dense { base, words } => has_bit(words, *base, term),
            TermSet::Few(items) => items.contains(&term),
            TermSet::Hashed(set) => set.contains(&term),
        }
    }

    /// Visits those of `terms` that are not in here.
    #[inline(always)]
    pub fn each_missing(&self, terms: &[Term], visit: impl FnMut(Term)) {
        let terms = terms.iter().copied();
        match self {
            TermSet::Dense { base, words } => {
                terms.filter(|&term| !has_bit(words, *base, term)).for_each(visit)
            }
            _ => terms.filter(|&term| !self.contains(term)).for_each(visit),
        }
    }

    /// Returns whether the term is new.
    #[inline(always)]
    pub fn insert(&mut self, term: Term) -> bool {
        if let TermSet::Dense { base, words } = self {
            let bit = term.bits().wrapping_sub(*base) as usize;
            if let Some(word) = words.get_mut(bit / 64) {
                let is_new = *word >> (bit % 64) & 1 == 0;
                *word |= 1 << (bit % 64);
                return is_new;
            }
        }
        self.insert_sparse(term)
    }

    fn insert_sparse(&mut self, term: Term) -> bool {
        match self {
            TermSet::Few(items) => {
                let room = &mut items[..threshold(FEW, 0)];
                if let Some(item) = room.iter_mut().find(|item| **item == term || **item == Term::NONE) {
                    return std::mem::replace(item, term) != term;
                }
            }
            TermSet::Hashed(set) if set.len() < set.capacity() || set.contains(&term) => {
                return set.insert(term);
            }
            _ => {}
        }
        let mut items = vec![term];
        self.each(|item| items.push(item));
        *self = TermSet::with_room(&items);
        true
    }

    /// The better form for `items`, with room to grow so that rebuilding stays rare.
    fn with_room(items: &[Term]) -> TermSet {
        let (low, high) = bounds(items.iter().copied());
        if (high - low) as usize > 128 * items.len() + 1024 {
            let mut set = FxHashSet::with_capacity_and_hasher(items.len() * 3 / 2, Default::default());
            set.extend(items);
            return TermSet::Hashed(Box::new(set));
        }
        let margin = (high - low) / 4;
        let base = low.saturating_sub(margin);
        let words = vec![0; (high.saturating_add(margin) - base) as usize / 64 + 1].into();
        let mut set = TermSet::Dense { base, words };
        for &item in items {
            set.insert(item);
        }
        set
    }

    pub fn each(&self, mut visit: impl FnMut(Term)) {
        match self {
            TermSet::Few(items) => items.iter().copied().filter(|&item| item != Term::NONE).for_each(visit),
            TermSet::Hashed(set) => set.iter().copied().for_each(visit),
            TermSet::Dense { base, words } => {
                for (at, mut word) in words.iter().copied().enumerate() {
                    while word != 0 {
                        visit(Term::from_bits(base.wrapping_add(at as u32 * 64 + word.trailing_zeros())));
                        word &= word - 1;
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn has_bit(words: &[u64], base: u32, term: Term) -> bool {
    let bit = term.bits().wrapping_sub(base) as usize;
    words.get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1)
}

/// The lowest and the highest handle.
pub(super) fn bounds(terms: impl Iterator<Item = Term>) -> (u32, u32) {
    terms.fold((u32::MAX, 0), |(low, high), term| (low.min(term.bits()), high.max(term.bits())))
}
