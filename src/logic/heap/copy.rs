//! Copying terms off the heap and back: to records that outlast backtracking, and to and from stored terms.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use super::{Cell, Heap, Shape, Tag, block_length};
use crate::logic::{Fold, Term, Terms, Variable};

/// A copy that has grown by this many cells begins to keep the sharing of its original.
const UNSHARED: usize = 1 << 14;
/// The cells that a new bag has room for.
const BAG_ROOM: usize = 64;

/// Whether a stored term with these arguments is always built apart from its equals. The store does not know whether
/// the rows of a board were one term, and `setarg/3` on one of them must not change the others.
fn is_row(arguments: &[Term]) -> bool {
    arguments.len() <= 1 << 10 && !arguments.iter().any(|argument| argument.is_compound())
}

/// A term with variables of its own, laid out as on a heap that begins at address 0. Its first cell is the term.
#[derive(Clone, Debug)]
pub struct Record(Box<[Cell]>);

/// The growing list of solutions of `findall/3`, laid out as a [`Record`] is.
pub(super) struct Bag {
    cells: Vec<Cell>,
    /// The address of the list's open end.
    tail: usize,
}

impl Record {
    pub fn bytes(&self) -> u64 {
        self.0.len() as u64 * 8 + 16
    }

    pub fn root(&self) -> Cell {
        self.0[0]
    }

    /// As [`Heap::at`]. A cell of a record is never a bound variable.
    #[inline]
    pub fn at(&self, address: usize) -> Cell {
        self.0[address]
    }

    /// The arguments of a structure that has so many, if each is a constant of one cell.
    #[inline]
    pub fn constants(&self, arity: usize) -> Option<&[Cell]> {
        self.0.get(2..).filter(|cells| cells.len() == arity && cells.iter().all(|cell| cell.is_immediate()))
    }

    /// An argument of one of this record's cells, counting from 0.
    #[inline]
    pub fn argument(&self, term: Cell, place: usize) -> Option<Cell> {
        let start = term.address() + usize::from(term.tag() == Tag::Structure) + place;
        let end = term.address() + block_length(term, || self.at(term.address()));
        (term.is_compound() && start < end).then(|| self.at(start))
    }
}

/// What a copy does with the goals that are suspended on a term's variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goals {
    Kept,
    Dropped,
}

impl Heap {
    /// Gives the number by which the bag is known.
    pub fn new_bag(&mut self) -> Cell {
        let mut cells = Vec::with_capacity(BAG_ROOM);
        cells.push(Cell::NIL);
        self.bags.push(Bag { cells, tail: 0 });
        Cell::count(self.bags.len() - 1)
    }

    /// An exception may have left newer bags behind.
    fn take_bag(&mut self, number: Cell) -> Option<Bag> {
        self.bags.truncate(number.as_count() + 1);
        self.bags.pop()
    }

    pub fn add_to_bag(&mut self, number: Cell, term: Cell) {
        let Some(Bag { mut cells, tail }) = self.take_bag(number) else { return };
        let start = cells.len();
        cells[tail] = Cell::pointer(Tag::List, start);
        cells.extend([term, Cell::NIL]);
        self.copy_out(&mut cells, start, Goals::Kept);
        self.bags.push(Bag { cells, tail: start + 1 });
    }

    /// Puts the list on the heap, with `end` for its tail.
    pub fn empty_bag(&mut self, number: Cell, end: Cell) -> Cell {
        let Some(Bag { cells, tail }) = self.take_bag(number) else { return end };
        let offset = self.load_cells(&cells);
        self.cells[offset + tail] = end.shared();
        self.cells[offset]
    }

    pub fn bytes_in_bags(&self) -> usize {
        // Only the newest bags can be growing, and a recursion may have very many.
        let newest: usize = self.bags.iter().rev().take(64).map(|bag| bag.cells.len() * 8).sum();
        newest + self.bags.len() * (64 + BAG_ROOM * 8)
    }

    pub fn record(&mut self, term: Cell, goals: Goals) -> Record {
        let mut cells = std::mem::take(&mut self.pending);
        cells.push(term);
        self.copy_out(&mut cells, 0, goals);
        let record = Record(cells.as_slice().into());
        cells.clear();
        self.pending = cells;
        record
    }

    /// A copy of the recorded term, with new variables.
    #[inline]
    pub fn load(&mut self, record: &Record) -> Cell {
        let offset = self.load_cells(&record.0);
        self.cells[offset]
    }

    /// The recorded term as a stored one. Nothing is left on the heap.
    pub fn export_record(&mut self, terms: &mut Terms, record: &Record) -> Term {
        self.tentatively(|heap, _| {
            let term = heap.load(record);
            heap.export(terms, term)
        })
    }

    /// A copy of a term, with new variables.
    pub fn copy(&mut self, term: Cell, goals: Goals) -> Cell {
        let record = self.record(term, goals);
        self.load(&record)
    }

    #[inline]
    fn load_cells(&mut self, cells: &[Cell]) -> usize {
        let offset = self.cells.len();
        self.cells.extend(cells.iter().map(|cell| cell.shifted(offset)));
        self.fuel -= cells.len() as i64 / 8;
        offset
    }

    /// Cheney's algorithm: the cells from `start` on refer to this heap, and come to refer to copies after them.
    fn copy_out(&mut self, cells: &mut Vec<Cell>, start: usize, goals: Goals) {
        let mut copies = std::mem::take(&mut self.copies);
        let (mut scan, mut unshared) = (start, UNSHARED);
        while let Some(&cell) = cells.get(scan) {
            if cell.is_immediate() {
                scan += 1;
                continue;
            }
            let cell = self.deref(cell).shared();
            cells[scan] = match cell {
                _ if cell.is_immediate() => cell,
                _ if cell.is_variable() && cell.is_attributed() && goals == Goals::Kept => {
                    // A solver changes its terms in place, so what they share must stay shared.
                    if self.has_attribute(cell) {
                        unshared = 0;
                    }
                    *copies.entry(cell).or_insert_with(|| {
                        let copy = cell.moved_to(cells.len());
                        cells.extend(self.detached(cell));
                        copy
                    })
                }
                _ if cell.is_variable() => *copies.entry(cell).or_insert(Cell::reference(scan)),
                _ => {
                    // Another heap would believe the mark.
                    let cell = if self.is_open_compound(cell) { cell.ground_if(false) } else { cell };
                    let fresh = cell.moved_to(cells.len());
                    let copy = if cells.len() - start < unshared {
                        fresh
                    } else {
                        *copies.entry(cell).or_insert(fresh)
                    };
                    match *self.block(cell) {
                        _ if copy != fresh => {}
                        // The commonest sizes need no call.
                        [a, b] => cells.extend([a, b]),
                        [a, b, c] => cells.extend([a, b, c]),
                        ref block => cells.extend_from_slice(block),
                    }
                    copy
                }
            };
            scan += 1;
        }
        self.fuel -= (scan - start) as i64 / 2;
        if copies.capacity() < 256 {
            copies.clear();
            self.copies = copies;
        }
    }

    /// Builds a stored term. `values` has its variables by number, and [`Cell::NONE`] for one that is yet to be made.
    #[inline]
    pub fn import(&mut self, terms: &Terms, term: Term, values: &mut [Cell]) -> Cell {
        match term.as_variable() {
            Some(variable) => {
                if values[variable.index()] == Cell::NONE {
                    values[variable.index()] = self.variable();
                }
                values[variable.index()].shared()
            }
            None if term.is_compound() => self.import_compound(terms, term, values),
            None => self.import_constant(terms, term),
        }
    }

    /// Builds a stored term, with new variables.
    pub fn import_renamed(&mut self, terms: &Terms, term: Term) -> Cell {
        let count = if term.is_ground() { 0 } else { terms.variable_bound(&[term]) };
        self.import(terms, term, &mut vec![Cell::NONE; count as usize])
    }

    #[inline]
    fn import_constant(&mut self, terms: &Terms, term: Term) -> Cell {
        Cell::of_constant(terms, term)
            .unwrap_or_else(|| terms.as_number(term).map_or(Cell::NIL, |number| self.number(&number)))
    }

    fn import_compound(&mut self, terms: &Terms, root: Term, values: &mut [Cell]) -> Cell {
        let (start, mut copies) = (self.cells.len(), FxHashMap::default());
        // Each term that is still to be built, with the address of the argument that it is.
        let mut pending: SmallVec<[(Term, usize); 8]> = SmallVec::new();
        let built = self.import_outermost(terms, root, values, &mut pending);
        while let Some((term, address)) = pending.pop() {
            self.cells[address] = match self.cells.len() - start < UNSHARED {
                true if !term.is_compound() => self.import_constant(terms, term),
                false if !term.is_compound() => {
                    *copies.entry(term).or_insert_with(|| self.import_constant(terms, term))
                }
                false if !is_row(terms.arguments(term)) => *copies
                    .entry(term)
                    .or_insert_with(|| self.import_outermost(terms, term, values, &mut pending)),
                _ => self.import_outermost(terms, term, values, &mut pending),
            };
        }
        self.fuel -= (self.cells.len() - start) as i64 / 4;
        built
    }

    #[inline]
    fn import_outermost(
        &mut self,
        terms: &Terms,
        term: Term,
        values: &mut [Cell],
        pending: &mut SmallVec<[(Term, usize); 8]>,
    ) -> Cell {
        let built = terms.functor(term).map_or(Cell::NIL, |functor| self.begin(functor));
        for &argument in terms.arguments(term) {
            let here = Cell::reference(self.cells.len());
            self.cells.push(match argument.as_variable() {
                Some(variable) if values[variable.index()] == Cell::NONE => {
                    values[variable.index()] = here;
                    here
                }
                Some(variable) => values[variable.index()].shared(),
                None => Cell::of_constant(terms, argument).unwrap_or_else(|| {
                    pending.push((argument, here.address()));
                    here
                }),
            });
        }
        built.ground_if(term.is_ground())
    }

    /// A [key](Cell::key) for the first so many symbols of a term, unless one of them is a variable.
    pub fn prefix_key(&self, term: Cell, symbols: usize) -> Option<Cell> {
        let (mut pending, mut hasher): (SmallVec<[Cell; 16]>, _) =
            (smallvec::smallvec![term], FxHasher::default());
        for _ in 0..symbols {
            let Some(cell) = pending.pop() else { break };
            self.deref(cell).key(|address| self.at(address))?.hash(&mut hasher);
            pending.extend(self.arguments(cell).iter().take(64).rev().copied());
        }
        Some(Cell::count(hasher.finish() as usize))
    }

    /// The stored term for a cell, with its variables numbered in order of first occurrence.
    pub fn export(&mut self, terms: &mut Terms, cell: Cell) -> Term {
        Exporter::default().export(self, terms, cell)
    }
}

impl Cell {
    /// The cell of a stored constant, if it fits one.
    #[inline]
    pub fn of_constant(terms: &Terms, term: Term) -> Option<Cell> {
        if let Some(name) = term.as_name() {
            Some(Cell::name(name))
        } else if let Some(value) = term.as_small() {
            Cell::small(value)
        } else if !term.is_constant() {
            None
        } else if let Some(text) = terms.as_string(term) {
            Some(Cell::text(text))
        } else {
            terms.as_number(term)?.to_small().and_then(Cell::small)
        }
    }

    /// What clauses are indexed by: a constant itself, or the functor of a compound term. `at` reads the memory that
    /// this dereferenced cell points into. A variable has no key, and numbers that take several cells share few.
    #[inline(always)]
    pub fn key(self, at: impl Fn(usize) -> Cell) -> Option<Cell> {
        match self.tag() {
            Tag::Reference => None,
            Tag::Structure => Some(at(self.address())),
            Tag::List => Some(Cell::pointer(Tag::List, 0)),
            Tag::Float | Tag::Big => {
                let length = block_length(self, || at(self.address()));
                let digits = (0..length.min(2)).map(|offset| at(self.address() + offset).as_pair().0);
                Some(self.moved_to(digits.fold(0, |hash: u32, digit| hash.rotate_left(7) ^ digit) as usize))
            }
            Tag::Integer | Tag::Functor | Tag::Text => Some(self),
        }
    }

    /// The [key](Self::key) of a stored term.
    #[inline]
    pub fn key_of(terms: &Terms, term: Term) -> Option<Cell> {
        match terms.functor(term) {
            Some(super::CONS) => Some(Cell::pointer(Tag::List, 0)),
            Some(functor) => Some(Cell::functor(functor)),
            None if term.is_variable() => None,
            None => Cell::of_constant(terms, term).or_else(|| {
                let mut heap = Heap::default();
                heap.import_constant(terms, term).key(|address| heap.at(address))
            }),
        }
    }
}

/// Turns cells into stored terms that share one numbering of their variables.
#[derive(Default)]
pub struct Exporter {
    /// The variables met so far, by number.
    pub variables: Vec<Cell>,
    known: FxHashMap<Cell, Term>,
}

impl Exporter {
    pub fn export(&mut self, heap: &mut Heap, terms: &mut Terms, root: Cell) -> Term {
        /// Shared parts are remembered once a term has proved this large.
        const REMEMBER_AFTER: i64 = 64;
        let (mut fold, mut steps) = (Fold::new([root]), 0);
        while let Some(cell) = fold.next(|(cell, name), arguments| {
            let term = terms.compound(name, arguments);
            steps += 1;
            if steps > REMEMBER_AFTER {
                self.known.insert(cell, term);
            }
            term
        }) {
            steps += 1;
            let cell = heap.deref(cell).shared();
            if cell.tag() == Tag::Big {
                fold.leaf(*self.known.entry(cell).or_insert_with(|| heap.export_big(terms, cell)));
                continue;
            }
            match heap.shape(cell) {
                Shape::Name(name) => fold.leaf(Term::name(name)),
                Shape::Number(number) => fold.leaf(terms.number(number)),
                Shape::Text(text) => fold.leaf(terms.string_of(text)),
                _ if let Some(&known) = self.known.get(&cell) => fold.leaf(known),
                Shape::Variable => {
                    let variable = Term::variable(Variable(self.variables.len() as u32));
                    self.variables.push(cell);
                    self.known.insert(cell, variable);
                    fold.leaf(variable);
                }
                Shape::Compound(functor) => {
                    fold.branch((cell, functor.name), heap.arguments(cell).iter().copied())
                }
            }
        }
        heap.fuel -= steps;
        fold.values[0]
    }
}
