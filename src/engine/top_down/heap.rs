//! Terms under construction, with bindings that can be undone.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Functor, Term, Terms, Variable, symbol};

/// A [`Term`] whose variables and open compounds are places on the heap. Ground terms stay in the store.
pub type Cell = Term;

/// The word before a compound's header, once the compound is known to have no variable.
const KNOWN_GROUND: Cell = Term::name(symbol::TRUE);

/// Sharing can make a term exponentially larger than it is, so long walks remember where they have been.
const REMEMBER_AFTER: usize = 1 << 12;

#[derive(Default)]
pub struct Heap {
    /// An unbound variable refers to itself.
    pub cells: Vec<Cell>,
    /// Every place that was bound, so that it can be unbound.
    pub trail: Vec<u32>,
    /// How many compound terms were walked, which counts as work done.
    pub walked: u64,
    pairs: Vec<(Cell, Cell)>,
    pending: Vec<Cell>,
}

#[inline]
pub fn reference(place: usize) -> Cell {
    Term::variable(Variable(place as u32))
}

impl Heap {
    #[inline]
    pub fn fresh(&mut self) -> Cell {
        let variable = reference(self.cells.len());
        self.cells.push(variable);
        variable
    }

    /// Builds a term of `functor` from the first of `arguments`. Copying them all is quicker than a loop.
    #[inline(always)]
    pub fn compound<const N: usize>(&mut self, functor: Functor, arguments: &[Cell; N]) -> Cell {
        if functor.arity == 0 {
            return Term::name(functor.name);
        }
        let (start, [name, arity]) = (self.cells.len(), functor.header());
        self.cells.extend_from_slice(&[Term::NONE, name, arity]);
        self.cells.extend_from_slice(arguments);
        self.cells.truncate(start + 3 + functor.arity as usize);
        Term::compound_at(start + 1, false)
    }

    #[inline(always)]
    pub fn resolve(&self, mut cell: Cell) -> Cell {
        while cell.is_variable() {
            let value = self.cells[cell.place()];
            if value == cell {
                break;
            }
            cell = value;
        }
        cell
    }

    #[inline(always)]
    pub fn bind(&mut self, variable: Cell, value: Cell) {
        self.cells[variable.place()] = value;
        self.trail.push(variable.place() as u32);
    }

    #[inline]
    pub fn undo(&mut self, trail: usize, cells: usize) {
        for &place in &self.trail[trail..] {
            self.cells[place as usize] = reference(place as usize);
        }
        self.trail.truncate(trail);
        self.cells.truncate(cells);
    }

    /// The header and arguments of a compound, and whatever follows them.
    #[inline(always)]
    pub fn words<'a>(&'a self, terms: &'a Terms, compound: Cell) -> &'a [Cell] {
        &(if compound.is_open_compound() { &self.cells } else { terms.words() })[compound.place()..]
    }

    #[inline]
    pub fn functor(&self, terms: &Terms, cell: Cell) -> Option<Functor> {
        if !cell.is_compound() {
            return cell.as_name().map(|name| Functor::new(name, 0));
        }
        let words = self.words(terms, cell);
        Some(Functor::from_header(words[0], words[1]))
    }

    #[inline]
    pub fn arguments<'a>(&'a self, terms: &'a Terms, cell: Cell) -> &'a [Cell] {
        if !cell.is_compound() {
            return &[];
        }
        let words = self.words(terms, cell);
        &words[2..2 + words[1].bits() as usize]
    }

    #[inline(always)]
    pub fn unify(&mut self, terms: &Terms, a: Cell, b: Cell) -> bool {
        let (a, b) = (self.resolve(a), self.resolve(b));
        if a.is_ground() && b.is_ground() {
            a == b
        } else if a.is_variable() && b.is_ground() {
            self.bind(a, b);
            true
        } else if b.is_variable() && a.is_ground() {
            self.bind(b, a);
            true
        } else {
            self.unify_open(terms, a, b)
        }
    }

    fn unify_open(&mut self, terms: &Terms, a: Cell, b: Cell) -> bool {
        self.pairs.clear();
        let (mut next, mut count, mut entered) = (Some((a, b)), 0, FxHashSet::default());
        while let Some((a, b)) = next {
            let (a, b) = (self.resolve(a), self.resolve(b));
            if a == b {
            } else if a.is_variable() || b.is_variable() {
                // The younger variable is bound to the older, which keeps the query's names in a trace.
                let (variable, value) =
                    if a.is_variable() && (!b.is_variable() || a > b) { (a, b) } else { (b, a) };
                if self.occurs(variable, value) {
                    return false;
                }
                self.bind(variable, value);
            } else if a.is_ground() && b.is_ground()
                || !a.is_compound()
                || self.functor(terms, a) != self.functor(terms, b)
            {
                return false;
            } else if count < REMEMBER_AFTER || entered.insert((a, b)) {
                count += 1;
                self.walked += 1;
                let mut pairs = std::mem::take(&mut self.pairs);
                pairs.extend(
                    self.arguments(terms, a)
                        .iter()
                        .copied()
                        .zip(self.arguments(terms, b).iter().copied())
                        .rev(),
                );
                self.pairs = pairs;
            }
            next = self.pairs.pop();
        }
        true
    }

    /// Whether `variable` is inside `value`, which is resolved.
    #[inline(always)]
    pub fn occurs(&mut self, variable: Cell, value: Cell) -> bool {
        value.is_open_compound() && self.find_variable(value, |found| found == variable).is_some()
    }

    pub fn any_variable(&mut self, cell: Cell) -> Option<Cell> {
        self.find_variable(cell, |_| true)
    }

    /// The leftmost unbound variable that is `wanted`. A term found to have none at all is marked, so that
    /// the occurs check does not walk a growing structure again and again.
    fn find_variable(&mut self, root: Cell, wanted: impl Fn(Cell) -> bool) -> Option<Cell> {
        let root = self.resolve(root);
        self.pending.clear();
        let (mut next, mut count, mut ground, mut entered) = (Some(root), 0, true, FxHashSet::default());
        while let Some(cell) = next {
            let cell = self.resolve(cell);
            if cell.is_variable() {
                if wanted(cell) {
                    return Some(cell);
                }
                ground = false;
            } else if cell.is_open_compound()
                && self.cells[cell.place() - 1] != KNOWN_GROUND
                && (count < REMEMBER_AFTER || entered.insert(cell))
            {
                count += 1;
                self.walked += 1;
                let start = cell.place() + 2;
                let arguments = &self.cells[start..start + self.cells[start - 1].bits() as usize];
                self.pending.extend(arguments.iter().rev().filter(|argument| !argument.is_ground()));
            }
            next = self.pending.pop();
        }
        if ground && count > 4 {
            self.bind(reference(root.place() - 1), KNOWN_GROUND);
        }
        None
    }

    pub fn bytes(&self) -> usize {
        (self.cells.len() + self.trail.len()) * 4
    }
}

/// Copies cells into the store. Its variables are numbered in the order met.
#[derive(Default)]
pub struct Exporter {
    /// The heap variable behind each number.
    pub variables: Vec<Cell>,
    known: FxHashMap<Cell, Term>,
}

impl Exporter {
    pub fn export(&mut self, heap: &mut Heap, terms: &mut Terms, root: Cell) -> Term {
        enum Task {
            Visit(Cell),
            Build(Cell),
        }
        let mut tasks: smallvec::SmallVec<[Task; 16]> = smallvec::smallvec![Task::Visit(root)];
        let mut built: smallvec::SmallVec<[Term; 16]> = smallvec::SmallVec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(cell) => match heap.resolve(cell) {
                    cell if cell.is_ground() => built.push(cell),
                    cell if let Some(&term) = self.known.get(&cell) => built.push(term),
                    cell if cell.is_variable() => {
                        self.known.insert(cell, reference(self.variables.len()));
                        built.push(reference(self.variables.len()));
                        self.variables.push(cell);
                    }
                    cell => {
                        tasks.push(Task::Build(cell));
                        tasks.extend(
                            heap.arguments(terms, cell).iter().rev().map(|&argument| Task::Visit(argument)),
                        );
                    }
                },
                Task::Build(cell) => {
                    let Some(functor) = heap.functor(terms, cell) else { continue };
                    let start = built.len() - functor.arity as usize;
                    let term = terms.compound(functor.name, &built[start..]);
                    built.truncate(start);
                    built.push(term);
                    heap.walked += 2;
                    if !tasks.is_empty() {
                        self.known.insert(cell, term);
                    }
                }
            }
        }
        built.pop().unwrap_or(root)
    }
}

impl Heap {
    /// `cell` as a stored term, the same for all its variants.
    pub fn export(&mut self, terms: &mut Terms, cell: Cell) -> Term {
        Exporter::default().export(self, terms, cell)
    }
}
