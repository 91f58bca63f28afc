//! The rows of a relation, grouped by the values in some columns.

use std::hash::{BuildHasher, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::term_map::TermMap;
use crate::logic::Term;

/// A group holds its rows' other columns themselves, so a join reads them without a second look-up.
#[derive(Default)]
pub struct Index {
    pub columns: Vec<usize>,
    others: Vec<usize>,
    /// How many rows have been entered.
    pub(super) entered: usize,
    groups: Vec<SmallVec<[Term; 4]>>,
    /// The group of each key of one column.
    single: TermMap,
    /// The group of each longer key; the keys lie end to end in `keys`.
    several: HashTable<u32>,
    keys: Vec<Term>,
}

#[inline(always)]
pub(super) fn hash(row: &[Term]) -> u64 {
    let mut hasher = FxBuildHasher.build_hasher();
    row.iter().for_each(|term| hasher.write_u32(term.bits()));
    hasher.finish()
}

#[inline(always)]
pub(super) fn nth(words: &[Term], width: usize, number: usize) -> &[Term] {
    &words[number * width..][..width]
}

impl Index {
    /// `columns` must be in rising order, and leave at least one out.
    pub(super) fn new(arity: usize, columns: &[usize]) -> Index {
        let others = (0..arity).filter(|column| columns.binary_search(column).is_err()).collect();
        Index { columns: columns.to_vec(), others, ..Index::default() }
    }

    #[inline(always)]
    pub fn group_of(&self, key: Term) -> &[Term] {
        self.single.get(key).map_or(&[], |group| &self.groups[group])
    }

    /// For a key of several columns.
    #[inline]
    pub fn group(&self, key: &[Term]) -> &[Term] {
        self.find(key).map_or(&[], |group| &self.groups[group])
    }

    #[inline]
    fn find(&self, key: &[Term]) -> Option<usize> {
        let is_it = |&group: &u32| nth(&self.keys, key.len(), group as usize) == key;
        self.several.find(hash(key), is_it).map(|&group| group as usize)
    }

    #[inline]
    pub(super) fn enter(&mut self, row: &[Term]) {
        let group = match self.columns[..] {
            [column] => self.single.number(row[column]),
            _ => {
                self.number(&self.columns.iter().map(|&column| row[column]).collect::<SmallVec<[Term; 8]>>())
            }
        };
        if group == self.groups.len() {
            self.groups.push(SmallVec::new());
        }
        self.others.iter().for_each(|&column| self.groups[group].push(row[column]));
        self.entered += 1;
    }

    fn number(&mut self, key: &[Term]) -> usize {
        self.find(key).unwrap_or_else(|| {
            self.keys.extend_from_slice(key);
            let rehash = |&group: &u32| hash(nth(&self.keys, key.len(), group as usize));
            self.several.insert_unique(hash(key), self.groups.len() as u32, rehash);
            self.groups.len()
        })
    }

    pub(super) fn bytes(&self) -> usize {
        (self.entered * self.others.len() + self.keys.len()) * 4
            + self.groups.len() * 32
            + self.single.bytes()
            + self.several.allocation_size()
    }
}
