//! The clauses of a predicate that is large or changes, with indexes that are built on demand, on any argument.
//!
//! A call sees the clauses as they were when it began (Lindholm and O'Keefe's logical update view). So each clause has
//! the generation in which it came and the one in which it went, and stays in the lists for a while after that.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::chains::{Chain, Chains, EMPTY};
use super::settled::Usage;
use super::stacks::NONE;
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::heap::{Cell, Heap, Record, Tag};
use crate::logic::{Functor, Term, Terms};

/// Up to this many clauses are quicker to scan than to look up.
const FEW: u32 = 8;

#[derive(Clone)]
pub enum Source {
    Stored {
        id: ClauseId,
        head: Term,
        is_ground_fact: bool,
    },
    Assumable(Term),
    /// The record is the head, or for a rule `Head :- Body`. `id` is its clause once the knowledge base has it.
    Asserted {
        record: Record,
        is_rule: bool,
        id: Option<ClauseId>,
    },
}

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
    /// With whether the key is of the whole argument, and not only of its outermost symbol.
    /// The first index has none, and so links all entries.
    argument: Option<(usize, bool)>,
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
    ranks: std::ops::Range<i32>,
    live: u32,
    /// The clauses erased since the last compaction, and the times that one was stepped over.
    waste: usize,
    pub usage: Usage,
}

/// The lists that are worth keeping between queries, each with the epoch of its predicate.
#[derive(Default)]
pub struct ClauseCache(FxHashMap<Functor, (u32, Rc<RefCell<Clauses>>)>);

impl ClauseCache {
    pub(super) fn of(&mut self, kb: &KnowledgeBase, terms: &Terms, functor: Functor) -> Rc<RefCell<Clauses>> {
        let (own, ids) = (kb.own_definition(functor), kb.clauses_for(functor));
        let epoch = own.filter(|own| !own.is_assumable()).map(|own| own.epoch());
        let known = self
            .0
            .remove(&functor)
            .filter(|known| Some(known.0) == epoch && known.1.borrow().entries.len() <= ids.len());
        let list = known.map_or_else(|| Rc::new(RefCell::new(Clauses::new(functor))), |known| known.1);
        let (mut clauses, mut heap) = (list.borrow_mut(), Heap::default());
        let listed = clauses.entries.len();
        clauses.entries.reserve(ids.len() - listed);
        clauses.sources.reserve(ids.len() - listed);
        for (&id, clause) in ids[listed..].iter().map(|id| (id, kb.clause(*id))) {
            clauses.add(
                &mut heap,
                terms,
                Source::Stored { id, head: clause.head, is_ground_fact: clause.is_ground_fact() },
                true,
            );
        }
        if own.is_some_and(|own| own.is_assumable()) {
            for atom in kb.assumables().filter(|atom| terms.functor(atom.head) == Some(functor)) {
                clauses.add(&mut heap, terms, Source::Assumable(atom.head), true);
            }
        }
        drop(clauses);
        self.0.extend(
            epoch.filter(|_| ids.len() > FEW as usize).map(|epoch| (functor, (epoch, Rc::clone(&list)))),
        );
        list
    }

    pub(super) fn forget(&mut self, functor: Functor) {
        self.0.remove(&functor);
    }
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

impl Source {
    #[inline(always)]
    fn key(&self, terms: &Terms, place: usize) -> Option<Cell> {
        match self {
            Source::Stored { head, .. } | Source::Assumable(head) => {
                Cell::key_of(terms, terms.arguments(*head)[place])
            }
            Source::Asserted { record, is_rule, .. } => {
                let head = if *is_rule { record.argument(record.root(), 0)? } else { record.root() };
                record.argument(head, place)?.key(|address| record.at(address))
            }
        }
    }

    /// Builds its head, with new variables.
    pub fn head(&self, heap: &mut Heap, terms: &Terms) -> Cell {
        match self {
            Source::Stored { head, .. } | Source::Assumable(head) => heap.import_renamed(terms, *head),
            Source::Asserted { record, is_rule, .. } => {
                let clause = heap.load(record);
                if *is_rule { heap.arguments(clause)[0] } else { clause }
            }
        }
    }

    fn whole_key(&self, heap: &mut Heap, terms: &Terms, place: usize) -> Option<Cell> {
        heap.tentatively(|heap, _| {
            let head = self.head(heap, terms);
            heap.whole_key(heap.arguments(head)[place])
        })
    }

    pub fn set_id(&mut self, new: ClauseId) {
        match self {
            Source::Stored { id, .. } => *id = new,
            Source::Asserted { id, .. } => *id = Some(new),
            Source::Assumable(_) => {}
        }
    }

    pub fn id(&self) -> Option<ClauseId> {
        match *self {
            Source::Stored { id, .. } => Some(id),
            Source::Asserted { id, .. } => id,
            Source::Assumable(_) => None,
        }
    }
}

impl Index {
    fn new(argument: Option<(usize, bool)>) -> Index {
        Index { argument, keyed: Chains::default(), open: EMPTY, next: Vec::new() }
    }

    fn link(&mut self, heap: &mut Heap, terms: &Terms, source: &Source, number: u32, at_end: bool) {
        let key = self.argument.and_then(|(place, is_whole)| {
            if is_whole { source.whole_key(heap, terms, place) } else { source.key(terms, place) }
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
        for is_whole in [false, true] {
            for (place, &argument) in arguments.iter().enumerate() {
                if length(&chains).min(self.live) <= FEW {
                    break;
                }
                let key = if is_whole {
                    argument.is_compound().then(|| heap.whole_key(argument)).flatten()
                } else {
                    key_of(heap, argument)
                };
                if key.is_some() {
                    let index = self.index(heap, terms, (place, is_whole));
                    let found = self.indexes[index].chains(&self.entries, key);
                    if length(&found) < length(&chains) {
                        (best, chains) = (index, found);
                    }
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

    #[inline]
    fn index(&mut self, heap: &mut Heap, terms: &Terms, argument: (usize, bool)) -> usize {
        self.indexes.iter().position(|index| index.argument == Some(argument)).unwrap_or_else(|| {
            // The work of a search must not depend on which indexes an earlier one left behind.
            let (mut index, fuel) = (Index::new(Some(argument)), heap.fuel);
            index.next = vec![NONE; self.entries.len()];
            if let (place @ ..INLINE, false) = argument {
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
            if let (Source::Asserted { record, .. }, false) = (source, stays) {
                freed += record.bytes() + super::database::ENTRY_BYTES;
            }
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
