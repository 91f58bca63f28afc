//! A set of rows of ground terms.

use std::ops::Range;

use hashbrown::HashTable;

use super::TermSet;
use super::index::{Index, hash, nth};
use super::term_map::TermMap;
use crate::logic::Term;

/// Rows are only ever appended, so what a rule has not seen yet is a range of row numbers.
///
/// Indexes are built when a join first needs them, and may lag behind the rows.
pub struct Relation {
    pub arity: usize,
    len: usize,
    words: Vec<Term>,
    members: Members,
    /// How many rows `members` holds.
    entered: usize,
    indexes: Vec<Index>,
    /// The work spent on full scans, which an index would have saved.
    pub swept: usize,
}

enum Members {
    One(TermSet),
    /// For each first term, the set of second terms: small enough to stay in cache.
    Two(TermMap, Vec<TermSet>),
    /// Row numbers.
    Any(HashTable<u32>),
}

/// A way to look rows up: by the whole row, or by an index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lookup {
    Members,
    Index(usize),
}

impl Relation {
    pub fn new(arity: usize) -> Relation {
        let members = match arity {
            1 => Members::One(TermSet::default()),
            2 => Members::Two(TermMap::default(), Vec::new()),
            _ => return Relation::numbered(arity),
        };
        Relation { members, ..Relation::numbered(arity) }
    }

    /// A slower relation that knows the [`position`](Self::position) of each row.
    pub fn numbered(arity: usize) -> Relation {
        let members = Members::Any(HashTable::new());
        Relation { arity, len: 0, words: Vec::new(), members, entered: 0, indexes: Vec::new(), swept: 0 }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    pub fn row(&self, number: usize) -> &[Term] {
        nth(&self.words, self.arity, number)
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Term]> {
        (0..self.len).map(|number| self.row(number))
    }

    /// These rows, end to end.
    #[inline]
    pub fn rows(&self, numbers: Range<usize>) -> &[Term] {
        &self.words[numbers.start * self.arity..numbers.end * self.arity]
    }

    #[inline]
    pub fn position(&self, row: &[Term]) -> Option<usize> {
        let Members::Any(table) = &self.members else { return None };
        table.find(hash(row), |&number| self.row(number as usize) == row).map(|&number| number as usize)
    }

    #[inline(always)]
    pub fn contains(&self, row: &[Term]) -> bool {
        match &self.members {
            Members::Two(firsts, sets) => {
                matches!(firsts.get(row[0]), Some(group) if sets[group].contains(row[1]))
            }
            Members::One(set) => set.contains(row[0]),
            Members::Any(_) => self.position(row).is_some(),
        }
    }

    /// Of a relation of pairs, the terms that follow `first`.
    #[inline(always)]
    pub fn seconds(&self, first: Term) -> Option<&TermSet> {
        let Members::Two(firsts, sets) = &self.members else { return None };
        firsts.get(first).map(|group| &sets[group])
    }

    /// The group of `key` in an index that is up to date, if this relation has it as a set too.
    #[inline]
    pub fn group_as_set(&self, index: usize, key: Term) -> Option<&TermSet> {
        self.seconds(key).filter(|_| self.entered == self.len && self.indexes[index].columns == [0])
    }

    /// Appends a row that is known to be new.
    #[inline]
    pub fn push(&mut self, row: &[Term]) {
        self.words.extend_from_slice(row);
        self.len += 1;
    }

    /// Appends a row unless it is here already. Not for a relation that is filled by [`push`](Self::push).
    #[inline(always)]
    pub fn insert(&mut self, row: &[Term]) -> bool {
        let is_new = self.members.enter(&self.words, row, self.len);
        if is_new {
            row.iter().for_each(|&term| self.words.push(term));
            self.len += 1;
            self.entered += 1;
        }
        is_new
    }

    pub fn index_on(&mut self, columns: &[usize]) -> usize {
        self.indexes.iter().position(|index| index.columns == columns).unwrap_or_else(|| {
            self.indexes.push(Index::new(self.arity, columns));
            self.indexes.len() - 1
        })
    }

    #[inline(always)]
    pub fn index(&self, number: usize) -> &Index {
        &self.indexes[number]
    }

    /// How many rows `lookup` does not know yet.
    #[inline]
    pub fn lag(&self, lookup: Lookup) -> usize {
        match lookup {
            Lookup::Members => self.len - self.entered,
            Lookup::Index(number) => self.len - self.indexes[number].entered,
        }
    }

    /// Enters the next `count` rows in `lookup`.
    pub fn catch_up(&mut self, lookup: Lookup, count: usize) {
        let first = self.len - self.lag(lookup);
        for number in first..first + count {
            let row = nth(&self.words, self.arity, number);
            match lookup {
                Lookup::Index(index) => self.indexes[index].enter(row),
                Lookup::Members => {
                    self.members.enter(&self.words, row, number);
                    self.entered += 1;
                }
            }
        }
    }

    /// The work of one [`sweep`](Self::sweep), if this relation can be swept.
    pub fn sweep_cost(&self) -> Option<usize> {
        match &self.members {
            Members::Two(_, sets) if self.entered == self.len => Some(sets.len()),
            _ => None,
        }
    }

    /// The other column of the pairs that have `key` in `column`, found with no index.
    pub fn sweep(&self, column: usize, key: Term) -> Vec<Term> {
        let Members::Two(firsts, sets) = &self.members else { return Vec::new() };
        let mut found = Vec::new();
        if column != 0 {
            let pairs = firsts.keys.iter().zip(sets);
            found.extend(pairs.filter(|(_, set)| set.contains(key)).map(|(&first, _)| first));
        } else if let Some(seconds) = self.seconds(key) {
            seconds.each(|second| found.push(second));
        }
        found
    }

    /// About how many rows agree with a typical one on `columns`, from a sample.
    pub fn fan_out(&self, columns: &[usize]) -> usize {
        const SAMPLE: usize = 192;
        if columns.is_empty() || self.len < 2 {
            return self.len;
        }
        let size = self.len.min(SAMPLE);
        let key = |at: usize| {
            let row = self.row(at * self.len / size);
            columns.iter().fold(0u64, |key, &column| {
                key.rotate_left(29).wrapping_mul(31) ^ u64::from(row[column].bits())
            })
        };
        let mut keys: Vec<u64> = (0..size).map(key).collect();
        keys.sort_unstable();
        let agreeing: usize = keys.chunk_by(|a, b| a == b).map(|run| run.len() * (run.len() - 1)).sum();
        1 + (self.len - 1) * agreeing / (size * (size - 1))
    }

    pub fn bytes(&self) -> usize {
        let members = match &self.members {
            Members::One(_) => self.entered * 6,
            Members::Two(firsts, sets) => firsts.bytes() + size_of_val(sets.as_slice()) + self.entered * 4,
            Members::Any(table) => table.allocation_size(),
        };
        self.words.len() * 4 + members + self.indexes.iter().map(Index::bytes).sum::<usize>()
    }
}

impl Members {
    /// Returns whether the row is new, in which case it is to be row `number` of `words`.
    #[inline(always)]
    fn enter(&mut self, words: &[Term], row: &[Term], number: usize) -> bool {
        match self {
            Members::Two(firsts, sets) => {
                let group = firsts.number(row[0]);
                if group == sets.len() {
                    sets.push(TermSet::default());
                }
                sets[group].insert(row[1])
            }
            Members::One(set) => set.insert(row[0]),
            Members::Any(table) => {
                let stored = |&number: &u32| nth(words, row.len(), number as usize);
                let entry = table.entry(hash(row), |other| stored(other) == row, |other| hash(stored(other)));
                *entry.or_insert(number as u32).get() == number as u32
            }
        }
    }
}
