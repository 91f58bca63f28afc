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
    Dense {
        /// The bitmap begins at the handle `64 * base`.
        base: u32,
        words: Box<[u64]>,
        /// What lies far from the bitmap, such as one name among numbers.
        strays: Option<Box<FxHashSet<Term>>>,
    },
}

impl Default for TermSet {
    fn default() -> Self {
        TermSet::Few([Term::NONE; FEW])
    }
}

/// The word of a bitmap in which a term would stand, and its bit there.
#[inline(always)]
fn place(base: u32, term: Term) -> (usize, u64) {
    ((term.bits() / 64).wrapping_sub(base) as usize, 1 << (term.bits() % 64))
}

#[inline(always)]
fn each_bit(number: u32, mut word: u64, visit: &mut impl FnMut(Term)) {
    while word != 0 {
        visit(Term::from_bits(number * 64 + word.trailing_zeros()));
        word &= word - 1;
    }
}

impl TermSet {
    /// The better form for `items`, with room to grow so that rebuilding stays rare.
    pub fn of(items: &[Term]) -> TermSet {
        let (low, high) = bounds(items.iter().copied());
        let (low, high) = (low / 64, high.max(low) / 64);
        if (high - low) as usize > 2 * items.len() + 16 {
            let mut set = FxHashSet::with_capacity_and_hasher(items.len() * 3 / 2, Default::default());
            set.extend(items);
            return TermSet::Hashed(Box::new(set));
        }
        let margin = (high - low).div_ceil(4);
        let base = low.saturating_sub(margin);
        let mut words = vec![0; ((high + margin).min(u32::MAX / 64) - base) as usize + 1];
        items.iter().map(|&item| place(base, item)).for_each(|(word, bit)| words[word] |= bit);
        TermSet::Dense { base, words: words.into(), strays: None }
    }

    #[inline(always)]
    pub fn contains(&self, term: Term) -> bool {
        match self {
            TermSet::Dense { base, words, strays } => {
                let (word, bit) = place(*base, term);
                match words.get(word) {
                    Some(word) => word & bit != 0,
                    None => strays.as_ref().is_some_and(|strays| strays.contains(&term)),
                }
            }
            TermSet::Few(items) => items.contains(&term),
            TermSet::Hashed(set) => set.contains(&term),
        }
    }

    /// Returns whether the term is new.
    #[inline(always)]
    pub fn insert(&mut self, term: Term) -> bool {
        if let TermSet::Dense { base, words, .. } = self
            && let (word, bit) = place(*base, term)
            && let Some(word) = words.get_mut(word)
        {
            return std::mem::replace(word, *word | bit) & bit == 0;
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
            TermSet::Hashed(_) => {}
            TermSet::Dense { words, strays, .. } => {
                // Rebuilding visits every member, so it waits until enough terms lie outside the bitmap to repay that.
                let room = threshold(words.len() / 4, 1);
                if room > 0
                    && strays.as_ref().is_none_or(|strays| strays.len() < room || strays.contains(&term))
                {
                    return strays.get_or_insert_default().insert(term);
                }
            }
        }
        let mut items = vec![term];
        self.each(|item| items.push(item));
        *self = TermSet::of(&items);
        true
    }

    pub fn each(&self, mut visit: impl FnMut(Term)) {
        match self {
            TermSet::Few(items) => items.iter().copied().filter(|&item| item != Term::NONE).for_each(visit),
            TermSet::Hashed(set) => set.iter().copied().for_each(visit),
            TermSet::Dense { base, words, strays } => {
                (*base..).zip(words).for_each(|(number, &word)| each_bit(number, word, &mut visit));
                strays.iter().flat_map(|strays| strays.iter().copied()).for_each(visit);
            }
        }
    }

    /// Visits those of `terms` that are not in here, and returns the work done.
    /// Where `same` holds just those terms as a bitmap, 64 of them are tried at once.
    #[inline(always)]
    pub fn each_missing(&self, terms: &[Term], same: Option<&TermSet>, mut visit: impl FnMut(Term)) -> usize {
        if let Some(TermSet::Dense { base: first, words: wanted, strays }) = same
            && let TermSet::Dense { base, words, .. } = self
            && wanted.len() < terms.len()
        {
            let mut try_one = |term| {
                if !self.contains(term) {
                    visit(term);
                }
            };
            for (number, &word) in (*first..).zip(wanted) {
                each_bit(
                    number,
                    word & !words.get(number.wrapping_sub(*base) as usize).unwrap_or(&0),
                    &mut try_one,
                );
            }
            strays.iter().flat_map(|strays| strays.iter().copied()).for_each(try_one);
            return wanted.len();
        }
        for &term in terms {
            if !self.contains(term) {
                visit(term);
            }
        }
        terms.len()
    }
}

/// The lowest and the highest handle.
pub(super) fn bounds(terms: impl Iterator<Item = Term>) -> (u32, u32) {
    terms.fold((u32::MAX, 0), |(low, high), term| (low.min(term.bits()), high.max(term.bits())))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    fn terms() -> impl Strategy<Value = Vec<Term>> {
        let cluster = (prop::sample::select(vec![0, 5 << 20, u32::MAX - 3000]), 1..3000u32);
        let items = cluster.prop_flat_map(|(start, span)| {
            vec(prop_oneof![200 => start..=start + span, 1 => 0..1u32 << 29], 0..400)
        });
        items.prop_map(|bits| bits.into_iter().map(Term::from_bits).collect())
    }

    proptest! {
        #![proptest_config(crate::seeded(300))]

        #[test]
        fn it_is_a_set_in_every_form(items in terms(), others in terms()) {
            let (mut set, mut plain, mut listed) = (TermSet::default(), BTreeSet::new(), Vec::new());
            for &item in &items {
                prop_assert_eq!(set.insert(item), plain.insert(item));
            }
            set.each(|item| listed.push(item));
            listed.sort();
            prop_assert_eq!(listed, Vec::from_iter(plain.iter().copied()));
            let mut missing = BTreeSet::new();
            set.each_missing(&others, Some(&TermSet::of(&others)), |item| _ = missing.insert(item));
            prop_assert_eq!(missing, others.into_iter().filter(|item| !plain.contains(item)).collect());
        }
    }
}
