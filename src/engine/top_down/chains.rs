//! The part of a clause index that leads from a key to the clauses that have it.

use rustc_hash::FxHashMap;

use super::stacks::NONE;
use crate::logic::Symbol;
use crate::logic::heap::{Cell, Tag};

/// The ends of a linked list of clauses.
#[derive(Clone, Copy)]
pub struct Chain {
    pub first: u32,
    pub last: u32,
    pub length: u32,
}

pub const EMPTY: Chain = Chain { first: NONE, last: NONE, length: 0 };

/// The keys of a large table of facts are mostly integers that lie close together, or names that were interned one after
/// another. Their chains stand in an array, which is several times smaller and quicker to fill than a hash table.
#[derive(Clone, Default)]
pub struct Chains {
    dense: Vec<Chain>,
    /// The [`ordinal`] of the key of the first of those.
    start: i64,
    others: FxHashMap<Cell, Chain>,
}

/// Where the ordinals of names begin, beyond those of all small integers.
const NAMES: i64 = 1 << 60;

/// A number for each small integer and each name.
#[inline(always)]
fn ordinal(key: Cell) -> Option<i64> {
    match key.tag() {
        Tag::Functor if key.as_functor().arity == 0 => Some(NAMES + key.as_functor().name.index() as i64),
        _ => key.as_small(),
    }
}

impl Chains {
    /// Empty chains, laid out to suit these keys.
    pub fn for_keys(keys: impl Iterator<Item = Cell>) -> Chains {
        let (count, start, end) =
            keys.filter_map(ordinal).fold((0, i64::MAX, i64::MIN), |(count, start, end), key| {
                (count + 1, start.min(key), end.max(key + 1))
            });
        if count == 0 || end - start > 4 * count {
            return Chains::default();
        }
        Chains { dense: vec![EMPTY; (end - start) as usize], start, others: FxHashMap::default() }
    }

    #[inline(always)]
    fn place(&self, key: Cell) -> Option<usize> {
        usize::try_from(ordinal(key)? - self.start).ok().filter(|&place| place < self.dense.len())
    }

    #[inline(always)]
    pub fn get_mut(&mut self, key: Cell) -> Option<&mut Chain> {
        match self.place(key) {
            Some(place) => self.dense.get_mut(place),
            None => self.others.get_mut(&key),
        }
    }

    #[inline]
    pub fn entry(&mut self, key: Cell) -> &mut Chain {
        match self.place(key) {
            Some(place) => &mut self.dense[place],
            None => self.others.entry(key).or_insert(EMPTY),
        }
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Chain> {
        self.dense.iter_mut().chain(self.others.values_mut())
    }

    /// Leaves no more chains to go through than a few for each clause.
    pub fn drop_empty(&mut self) {
        self.others.retain(|_, chain| chain.length > 0);
        if self.dense.iter().map(|chain| chain.length as usize).sum::<usize>() < self.dense.len() / 8 {
            let key = |ordinal: i64| {
                Cell::small(ordinal)
                    .unwrap_or_else(|| Cell::name(Symbol::numbered((ordinal - NAMES) as usize)))
            };
            let used = (self.start..).zip(std::mem::take(&mut self.dense)).filter(|entry| entry.1.length > 0);
            self.others.extend(used.map(|(ordinal, chain)| (key(ordinal), chain)));
        }
    }
}
