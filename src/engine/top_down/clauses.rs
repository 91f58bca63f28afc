//! The clauses of a predicate that is large or changes, with indexes that are built on demand, on any argument.
//!
//! A call sees the clauses as they were when it began (Lindholm and O'Keefe's logical update view). So each clause has
//! the generation in which it came and the one in which it went, and stays in the lists for a while after that.

use super::chains::{Chain, Chains, EMPTY};
pub use super::clause_source::Source;
use super::settled::Usage;
use super::stacks::NONE;
use crate::logic::heap::{Cell, Heap, Tag};
use crate::logic::{Functor, Terms};

/// Up to this many clauses are quicker to scan than to look up.
pub const FEW: u32 = 8;
/// How many of an argument's first symbols a key may have, besides one and [`WHOLE`]. As in a discrimination tree, these
/// tell apart terms that have a variable further on, such as `[word|Rest]`.
const PREFIXES: [usize; 7] = [2, 3, 4, 6, 8, 12, 16];
const WHOLE: usize = 64;

/// As much of a clause as a search for candidates reads.
#[derive(Clone)]
struct Entry {
    /// The outermost symbols of its first arguments, or [`Cell::NONE`] for a variable.
    keys: [Cell; INLINE],
    /// Whether it is a fact that is nothing but those.
    is_flat: bool,
    /// The clauses are in the order of their ranks. `asserta` gives a negative one.
    rank: i32,
    born: u32,
    died: u32,
}

const INLINE: usize = 3;

/// Links the entries that have the same key for one argument.
#[derive(Clone)]
struct Index {
    /// With how many of its symbols make the key. The first index has none, and so links all entries.
    argument: Option<(usize, usize)>,
    keyed: Chains,
    /// The entries that have no key, and may match any.
    open: Chain,
    next: Vec<u32>,
}

/// Where a call stands in two chains of one index.
#[derive(Clone, Copy)]
pub struct Cursor {
    index: u32,
    keyed: u32,
    open: u32,
    generation: u32,
}

/// The outermost symbols of a goal's first arguments, as in an [`Entry`].
pub struct Keys([Cell; INLINE]);

#[derive(Clone)]
pub struct Clauses {
    pub arity: usize,
    entries: Vec<Entry>,
    sources: Vec<Source>,
    indexes: Vec<Index>,
    generation: u32,
    /// The generation at which the knowledge base last had the same clauses.
    committed: u32,
    ranks: std::ops::Range<i32>,
    live: u32,
    /// The clauses erased since the last compaction, and the times that one was stepped over.
    waste: usize,
    pub usage: Usage,
}

impl Keys {
    #[inline]
    pub fn of(heap: &Heap, arguments: &[Cell]) -> Keys {
        let mut keys = [Cell::NONE; INLINE];
        for (key, &argument) in keys.iter_mut().zip(arguments) {
            *key = key_of(heap, argument).unwrap_or(Cell::NONE);
        }
        Keys(keys)
    }

    #[inline(always)]
    fn allow(&self, entry: &Entry) -> bool {
        let allow = |place: usize| {
            self.0[place] == entry.keys[place]
                || self.0[place] == Cell::NONE
                || entry.keys[place] == Cell::NONE
        };
        (0..INLINE).all(allow)
    }
}

/// Of a dereferenced cell.
#[inline(always)]
fn key_of(heap: &Heap, argument: Cell) -> Option<Cell> {
    argument.key(|address| heap.at(address))
}

impl Index {
    fn new(argument: Option<(usize, usize)>) -> Index {
        Index { argument, keyed: Chains::default(), open: EMPTY, next: Vec::new() }
    }

    fn link(&mut self, heap: &mut Heap, terms: &Terms, source: &Source, number: u32, at_end: bool) {
        let key = self.argument.and_then(|(place, symbols)| {
            if symbols > 1 {
                source.prefix_key(heap, terms, place, symbols)
            } else {
                source.key(terms, place)
            }
        });
        self.link_under(key, number, at_end);
    }

    #[inline]
    fn link_under(&mut self, key: Option<Cell>, number: u32, at_end: bool) {
        let chain = key.map_or(&mut self.open, |key| self.keyed.entry(key));
        self.next.resize(self.next.len().max(number as usize + 1), NONE);
        chain.length += 1;
        if chain.first == NONE {
            (chain.first, chain.last) = (number, number);
        } else if at_end {
            self.next[std::mem::replace(&mut chain.last, number) as usize] = number;
        } else {
            self.next[number as usize] = std::mem::replace(&mut chain.first, number);
        }
    }

    /// The two chains for a key, without the erased clauses at their fronts, which no new call can see.
    #[inline(always)]
    fn chains(&mut self, entries: &[Entry], key: Option<Cell>) -> [Chain; 2] {
        let mut none = EMPTY;
        [key.and_then(|key| self.keyed.get_mut(key)).unwrap_or(&mut none), &mut self.open].map(|chain| {
            while entries.get(chain.first as usize).is_some_and(|entry| entry.died != NONE) {
                (chain.first, chain.length) = (self.next[chain.first as usize], chain.length - 1);
            }
            *chain
        })
    }
}

impl Clauses {
    pub fn new(functor: Functor) -> Clauses {
        Clauses {
            arity: functor.arity as usize,
            entries: Vec::new(),
            sources: Vec::new(),
            indexes: vec![Index::new(None)],
            generation: 0,
            committed: 0,
            ranks: 0..0,
            live: 0,
            waste: 0,
            usage: Usage::default(),
        }
    }

    #[inline]
    pub fn source(&self, number: u32) -> &Source {
        &self.sources[number as usize]
    }

    /// The arguments of a fact that has only a few constants.
    #[inline(always)]
    pub fn constants(&self, number: u32) -> Option<&[Cell]> {
        let entry = &self.entries[number as usize];
        entry.is_flat.then_some(&entry.keys[..])
    }

    pub fn source_mut(&mut self, number: u32) -> &mut Source {
        &mut self.sources[number as usize]
    }

    pub fn len(&self) -> usize {
        self.live as usize
    }

    /// The numbers of the present clauses, in order.
    pub fn present(&self) -> impl Iterator<Item = u32> {
        let all = &self.indexes[0];
        let linked =
            std::iter::successors(Some(all.open.first), |&number| all.next.get(number as usize).copied());
        linked.filter(|&number| self.entries.get(number as usize).is_some_and(|entry| entry.died == NONE))
    }

    /// Whether it has changed so often that its counts are about to run out.
    pub fn is_worn_out(&self) -> bool {
        self.generation >= i32::MAX as u32
    }

    /// Whether it is half way to that.
    pub fn is_worn(&self) -> bool {
        self.generation >= i32::MAX as u32 / 2
    }

    pub fn is_committed(&self) -> bool {
        self.committed == self.generation
    }

    pub fn note_committed(&mut self) {
        self.committed = self.generation;
    }

    /// The present clauses that are new since the last commit, in order: those before the older ones, and those after.
    pub fn uncommitted(&self) -> [Vec<u32>; 2] {
        let start = self.entries.partition_point(|entry| entry.born <= self.committed);
        let entry = |&number: &u32| &self.entries[number as usize];
        let present = (start as u32..self.entries.len() as u32).filter(|number| entry(number).died == NONE);
        let (mut first, last): (Vec<u32>, _) = present.partition(|number| entry(number).rank < 0);
        first.reverse();
        [first, last]
    }

    pub fn reserve(&mut self, count: usize) {
        self.entries.reserve(count);
        self.sources.reserve(count);
    }

    pub fn add(&mut self, heap: &mut Heap, terms: &Terms, source: Source, at_end: bool) {
        (self.generation, self.live) = (self.generation + 1, self.live + 1);
        let rank = if at_end { self.ranks.end } else { self.ranks.start - 1 };
        self.ranks = self.ranks.start.min(rank)..self.ranks.end.max(rank + 1);
        let number = self.entries.len() as u32;
        self.indexes.iter_mut().for_each(|index| index.link(heap, terms, &source, number, at_end));
        let keys = std::array::from_fn(|place| {
            (place < self.arity).then(|| source.key(terms, place)).flatten().unwrap_or(Cell::NONE)
        });
        let is_constant = |key: &Cell| {
            *key != Cell::NONE
                && key.is_immediate()
                && (key.tag() != Tag::Functor || key.as_functor().arity == 0)
        };
        let is_fact = matches!(
            source,
            Source::Stored { is_ground_fact: true, .. } | Source::Asserted { is_rule: false, .. }
        );
        let is_flat = is_fact && keys.get(..self.arity).is_some_and(|keys| keys.iter().all(is_constant));
        self.entries.push(Entry { keys, is_flat, rank, born: self.generation, died: NONE });
        self.sources.push(source);
    }

    /// Says whether the clause was still there.
    pub fn erase(&mut self, number: u32) -> bool {
        let entry = &mut self.entries[number as usize];
        let was_present = entry.died == NONE;
        if was_present {
            (self.generation, self.live, self.waste) = (self.generation + 1, self.live - 1, self.waste + 1);
            entry.died = self.generation;
        }
        was_present
    }

    /// Where a call begins: in the shortest chains that any of its arguments has.
    #[inline]
    pub fn begin(&mut self, heap: &mut Heap, terms: &Terms, arguments: &[Cell]) -> Cursor {
        let (mut best, mut chains) = (0, self.indexes[0].chains(&self.entries, None));
        let length = |chains: &[Chain; 2]| chains[0].length + chains[1].length;
        'search: for symbols in [1, WHOLE] {
            for (place, &argument) in arguments.iter().enumerate() {
                if length(&chains).min(self.live) <= FEW {
                    break 'search;
                }
                let key = if symbols > 1 {
                    argument.is_compound().then(|| heap.prefix_key(argument, symbols)).flatten()
                } else {
                    key_of(heap, argument)
                };
                let mut is_open = symbols > 1 && argument.is_compound();
                if key.is_some() {
                    let index = self.index(heap, terms, (place, symbols));
                    let found = self.indexes[index].chains(&self.entries, key);
                    is_open &= found[1].length > FEW;
                    if length(&found) < length(&chains) {
                        (best, chains) = (index, found);
                    }
                }
                if is_open {
                    self.narrow(heap, terms, (place, argument), (&mut best, &mut chains));
                }
            }
        }
        Cursor {
            index: best as u32,
            keyed: chains[0].first,
            open: chains[1].first,
            generation: self.generation,
        }
    }

    /// Looks for shorter chains than the `best` index has, by longer and longer prefixes of one argument.
    #[inline(never)]
    fn narrow(
        &mut self,
        heap: &mut Heap,
        terms: &Terms,
        (place, argument): (usize, Cell),
        (best, chains): (&mut usize, &mut [Chain; 2]),
    ) {
        let mut shortest = chains[0].length + chains[1].length;
        for symbols in PREFIXES {
            let Some(key) = heap.prefix_key(argument, symbols) else { return };
            let index = self.index(heap, terms, (place, symbols));
            let found @ [keyed, open] = self.indexes[index].chains(&self.entries, Some(key));
            if keyed.length + open.length < shortest {
                (*best, *chains, shortest) = (index, found, keyed.length + open.length);
            }
            // A longer prefix leaves at least as many clauses without a key.
            if shortest <= open.length + FEW {
                return;
            }
        }
    }

    #[inline]
    fn index(&mut self, heap: &mut Heap, terms: &Terms, argument: (usize, usize)) -> usize {
        self.indexes.iter().position(|index| index.argument == Some(argument)).unwrap_or_else(|| {
            // The work of a search must not depend on which indexes an earlier one left behind.
            let (mut index, fuel) = (Index::new(Some(argument)), heap.fuel);
            index.next = vec![NONE; self.entries.len()];
            if let (place @ ..INLINE, 1) = argument {
                let key = |entry: &Entry| Some(entry.keys[place]).filter(|&key| key != Cell::NONE);
                index.keyed = Chains::for_keys(self.entries.iter().filter_map(key));
                self.present()
                    .for_each(|number| index.link_under(key(&self.entries[number as usize]), number, true));
            } else {
                self.present().for_each(|number| index.link(heap, terms, self.source(number), number, true));
            }
            heap.fuel = fuel;
            self.indexes.push(index);
            self.indexes.len() - 1
        })
    }

    /// Moves the cursor on to a clause that may match, and gives that and the cursor after it.
    #[inline(always)]
    pub fn seek(&mut self, cursor: &mut Cursor, keys: &Keys, fuel: &mut i64) -> Option<(u32, Cursor)> {
        let next = &self.indexes[cursor.index as usize].next;
        loop {
            let (number, entry, after) =
                match (self.entries.get(cursor.keyed as usize), self.entries.get(cursor.open as usize)) {
                    (Some(keyed), open) if open.is_none_or(|open| keyed.rank < open.rank) => {
                        (cursor.keyed, keyed, Cursor { keyed: next[cursor.keyed as usize], ..*cursor })
                    }
                    (_, open) => (cursor.open, open?, Cursor { open: next[cursor.open as usize], ..*cursor }),
                };
            if entry.born > cursor.generation {
                // All that follow were asserted later still.
                return None;
            } else if entry.died <= cursor.generation {
                self.waste += 1;
            } else if keys.allow(entry) {
                return Some((number, after));
            }
            (*cursor, *fuel) = (after, *fuel - 1);
        }
    }

    /// Whether [`compact`](Self::compact) would pay for itself, and for looking through so many choices.
    pub fn is_wasteful(&self, choices: usize) -> bool {
        self.waste > self.entries.len() / 2 + choices + 64
    }

    /// Drops the erased clauses that none of the calls under way can see. Gives the bytes that they held.
    pub fn compact(&mut self, mut cursors: Vec<&mut Cursor>) -> u64 {
        let mut generations: Vec<u32> = cursors.iter().map(|cursor| cursor.generation).collect();
        generations.sort_unstable();
        let (mut numbers, mut freed, mut count) = (Vec::with_capacity(self.entries.len()), 0, 0);
        self.entries.retain(|entry| {
            let earliest =
                generations.get(generations.partition_point(|&generation| generation < entry.born));
            let stays = entry.died == NONE || earliest.is_some_and(|&generation| generation < entry.died);
            numbers.push(if stays { count } else { NONE });
            count += u32::from(stays);
            stays
        });
        let mut fates = numbers.iter();
        self.sources.retain(|source| {
            let stays = fates.next() != Some(&NONE);
            freed += if stays { 0 } else { source.bytes() };
            stays
        });
        for (at, index) in (0..).zip(&mut self.indexes) {
            let old = std::mem::take(&mut index.next);
            let moved = |mut number: u32| {
                while numbers.get(number as usize) == Some(&NONE) {
                    number = old[number as usize];
                }
                numbers.get(number as usize).copied().unwrap_or(NONE)
            };
            index.next =
                old.iter().zip(&numbers).filter(|pair| *pair.1 != NONE).map(|pair| moved(*pair.0)).collect();
            for chain in index.keyed.values_mut().chain([&mut index.open]) {
                let linked = std::iter::successors(Some(moved(chain.first)), |&number| {
                    index.next.get(number as usize).copied()
                });
                let (length, last) =
                    (1..).zip(linked.take_while(|&number| number != NONE)).last().unwrap_or((0, NONE));
                *chain = Chain { first: moved(chain.first), last, length };
            }
            index.keyed.drop_empty();
            for cursor in cursors.iter_mut().filter(|cursor| cursor.index == at) {
                (cursor.keyed, cursor.open) = (moved(cursor.keyed), moved(cursor.open));
            }
        }
        self.waste = 0;
        freed
    }
}
