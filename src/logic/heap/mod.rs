//! Terms as the top-down machine holds them: Warren's heap of tagged cells, with its trail.
//!
//! Stored [`Term`](super::Term)s are immutable and last. These are bound in place, unbound again on
//! backtracking, and collected when nothing refers to them.

mod assignment;
mod attribute;
mod attributed;
mod big;
mod cell;
mod collect;
mod copy;
mod goals;
mod occurs;
mod order;
mod pinned;
#[cfg(test)]
mod tests;
mod unify;

pub use attributed::Suspension;
use cell::GroundMarks;
pub use cell::{Cell, Sharing, Tag};
pub use copy::{Exporter, Goals, Record};
use num_bigint::BigInt;

use super::{Functor, Number, Symbol, TermKind, symbol};

#[derive(Default)]
pub struct Heap {
    cells: Vec<Cell>,
    /// The addresses of the variables that backtracking must unbind, and of the cells that it must [restore](OVERWRITTEN).
    trail: Vec<u32>,
    /// What those cells held, in the same order.
    overwritten: Vec<Cell>,
    /// The attributed variables that have been bound, and whose goals have yet to be woken.
    awoken: Vec<Cell>,
    pinned: pinned::Pinned,
    /// One for each `findall/3` that is under way.
    bags: Vec<copy::Bag>,
    ground_marks: GroundMarks,
    /// A binding is trailed only below this address: newer cells vanish on backtracking anyway.
    pub boundary: u32,
    /// The work that may be done before the limits are looked at again. Whatever walks a term counts it down.
    pub fuel: i64,
    /// All the fuel that was ever given.
    granted: i64,
    /// Scratch space for the walks over terms, which keep their own stacks.
    pending: Vec<Cell>,
    copies: rustc_hash::FxHashMap<Cell, Cell>,
    visits: Vec<occurs::Visit>,
    /// Arguments that are yet to be compared: where those of each side begin, and how many there are.
    pairs: Vec<[usize; 3]>,
    /// What the present unification has entered, and what it has put off for lying too deep.
    unified: Entered<(usize, usize)>,
    equations: Vec<(Cell, Cell)>,
}

/// One level of a term, for matching on.
#[derive(Clone, Debug)]
pub enum Shape {
    Variable,
    Number(Number),
    Name(Symbol),
    /// A string.
    Text(Symbol),
    /// A list cell too, as `'[|]'/2`.
    Compound(Functor),
}

/// Set in an entry of the trail whose cell held something other than a plain unbound variable.
const OVERWRITTEN: u32 = 1 << 31;

/// A walk counts its work by the terms that it enters, and by their arguments too if they have so many.
const WIDE: u32 = 32;

const CONS: Functor = Functor::new(symbol::CONS, 2);

impl Heap {
    /// The most cells that can be addressed, with room for one more large term.
    pub const MOST_CELLS: usize = 1 << 30;
    pub const MOST_ARGUMENTS: usize = (1 << 28) - 1;

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn bytes(&self) -> u64 {
        (self.cells.len() + self.overwritten.len()) as u64 * 8 + self.trail.len() as u64 * 4
    }

    /// Allows so much work before control is handed back. With 0, the emulator does so at its next call.
    pub fn refuel(&mut self, fuel: i64) {
        self.granted += fuel - std::mem::replace(&mut self.fuel, fuel);
    }

    /// The fuel that has been used.
    pub fn work(&self) -> u64 {
        (self.granted - self.fuel) as u64
    }

    #[inline(always)]
    pub fn at(&self, address: usize) -> Cell {
        self.cells[address]
    }

    #[inline(always)]
    pub fn cells_at(&self, address: usize, count: usize) -> Option<&[Cell]> {
        self.cells.get(address..address + count)
    }

    #[inline(always)]
    pub fn pair_at(&self, address: usize) -> (Cell, Cell) {
        let pair = &self.cells[address..address + 2];
        (pair[0], pair[1])
    }

    /// Adds a cell, which must not be marked as new.
    #[inline(always)]
    pub fn push(&mut self, cell: Cell) {
        self.cells.push(cell);
    }

    #[inline(always)]
    pub fn push_pair(&mut self, first: Cell, second: Cell) {
        self.cells.extend_from_slice(&[first, second]);
    }

    #[inline(always)]
    pub fn extend(&mut self, cells: impl IntoIterator<Item = Cell>) {
        self.cells.extend(cells);
    }

    #[inline(always)]
    pub fn trail(&self) -> &[u32] {
        &self.trail
    }

    /// Follows references to an unbound variable or to a term that is no variable.
    #[inline(always)]
    pub fn deref(&self, mut cell: Cell) -> Cell {
        // Most cells are no references. With this test apart from the loop, they pay for none of its set-up.
        if !cell.is_variable() {
            return cell;
        }
        loop {
            let next = self.cells[cell.address()];
            if next == cell.shared() {
                return cell;
            } else if !next.is_variable() {
                return next;
            }
            cell = next;
        }
    }

    /// Binds an unbound variable, with no occurs check. `value` must not be marked as new.
    #[inline(always)]
    pub fn bind(&mut self, variable: Cell, value: Cell) {
        if variable.is_attributed() {
            return self.bind_attributed(variable.shared(), value);
        }
        let address = variable.address();
        self.cells[address] = value;
        if (address as u32) < self.boundary {
            self.trail.push(address as u32);
        }
    }

    /// Puts `value` in any cell, until backtracking restores the old one.
    #[inline]
    pub fn overwrite(&mut self, address: usize, value: Cell) {
        let old = std::mem::replace(&mut self.cells[address], value);
        if address < self.pinned.height.max(self.boundary as usize) || old == Cell::attributed(address) {
            self.trail.push(address as u32 | OVERWRITTEN);
            self.overwritten.push(old);
        }
    }

    /// The variables that have been bound since the trail had this length, as far as it shows them.
    pub fn bound_since(&self, trail: usize) -> Vec<Cell> {
        let mut old = self.overwritten.iter().rev();
        let variable = |&entry: &u32| match (entry & !OVERWRITTEN) as usize {
            address if entry < OVERWRITTEN => Some(Cell::reference(address)),
            address => old.next().copied().filter(|&old| old == Cell::attributed(address)),
        };
        let mut bound: Vec<Cell> =
            self.trail.get(trail..).unwrap_or_default().iter().rev().filter_map(variable).collect();
        bound.reverse();
        bound
    }

    /// Goes back to when the trail and the heap had these lengths.
    #[inline(always)]
    pub fn undo(&mut self, trail: usize, cells: usize) {
        if self.trail.len() > trail {
            let heap = self.cells.as_mut_slice();
            for &address in self.trail[trail..].iter().rev() {
                // An address with the mark lies beyond any heap.
                if let Some(cell) = heap.get_mut(address as usize) {
                    *cell = Cell::reference(address as usize);
                } else if let Some(old) = self.overwritten.pop() {
                    std::hint::cold_path();
                    heap[(address & !OVERWRITTEN) as usize] = old;
                    self.awoken.pop_if(|latest| *latest == old);
                }
            }
            self.trail.truncate(trail);
        }
        self.cells.truncate(cells.max(self.pinned.height));
    }

    /// Makes every term what it was when the trail had this length. Nothing may be bound before [`Heap::bind_again`].
    pub fn unbind_for_now(&mut self, trail: usize) -> Vec<(usize, Cell)> {
        let (mut old, mut later) = (self.overwritten.iter().rev(), Vec::new());
        for &entry in self.trail.get(trail..).unwrap_or_default().iter().rev() {
            let address = (entry & !OVERWRITTEN) as usize;
            let earlier =
                if entry < OVERWRITTEN { Some(Cell::reference(address)) } else { old.next().copied() };
            later.extend(earlier.map(|cell| (address, std::mem::replace(&mut self.cells[address], cell))));
        }
        later
    }

    pub fn bind_again(&mut self, later: Vec<(usize, Cell)>) {
        later.into_iter().rev().for_each(|(address, cell)| self.cells[address] = cell);
    }

    /// Runs `work`, and then takes back all that it bound and built. It is given where its part of the trail begins.
    pub fn tentatively<T>(&mut self, work: impl FnOnce(&mut Heap, usize) -> T) -> T {
        let (trail, cells) = (self.trail.len(), self.cells.len());
        let boundary = std::mem::replace(&mut self.boundary, u32::MAX);
        let result = work(self, trail);
        self.undo(trail, cells);
        self.boundary = boundary;
        result
    }

    #[inline(always)]
    pub fn variable(&mut self) -> Cell {
        let variable = Cell::reference(self.cells.len());
        self.cells.push(variable);
        variable
    }

    /// `name(arguments…)`, or the bare name where there are no arguments.
    pub fn compound(&mut self, name: Symbol, arguments: &[Cell]) -> Cell {
        let term = self.begin(Functor::new(name, arguments.len()));
        self.cells.extend(arguments.iter().map(|argument| argument.shared()));
        term
    }

    /// A term with this functor, whose arguments are new variables.
    #[inline]
    pub fn most_general(&mut self, functor: Functor) -> Cell {
        let term = self.begin(functor);
        let first = self.cells.len();
        self.cells.extend((first..first + functor.arity as usize).map(Cell::reference));
        term
    }

    /// Begins a term, whose arguments must be pushed next.
    #[inline]
    pub fn begin(&mut self, functor: Functor) -> Cell {
        match functor {
            Functor { name, arity: 0 } => Cell::name(name),
            CONS => Cell::pointer(Tag::List, self.cells.len()),
            _ => {
                self.cells.push(Cell::functor(functor));
                Cell::pointer(Tag::Structure, self.cells.len() - 1)
            }
        }
    }

    pub fn list(&mut self, items: &[Cell], tail: Cell) -> Cell {
        self.fuel -= items.len() as i64;
        items.iter().rev().fold(tail.shared(), |rest, item| {
            self.push_pair(item.shared(), rest);
            Cell::pointer(Tag::List, self.cells.len() - 2)
        })
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> Cell {
        Cell::small(value).unwrap_or_else(|| self.big(&BigInt::from(value)))
    }

    #[inline]
    pub fn float(&mut self, value: f64) -> Cell {
        let bits = value.to_bits();
        self.push_pair(Cell::pair((bits >> 32) as u32, 0), Cell::pair(bits as u32, 0));
        Cell::pointer(Tag::Float, self.cells.len() - 2)
    }

    #[inline]
    pub fn number(&mut self, number: &Number) -> Cell {
        match number {
            Number::Integer(value) => self.integer(*value),
            Number::Big(value) => self.big(value),
            Number::Float(value) => self.float(*value),
        }
    }

    /// The value of a dereferenced cell, if it is a float.
    #[inline(always)]
    pub fn as_float(&self, cell: Cell) -> Option<f64> {
        let (high, low) = cell.is(Tag::Float).then(|| self.pair_at(cell.address()))?;
        Some(f64::from_bits(u64::from(high.as_pair().0) << 32 | u64::from(low.as_pair().0)))
    }

    #[inline]
    pub fn as_number(&self, cell: Cell) -> Option<Number> {
        let cell = self.deref(cell);
        match cell.tag() {
            Tag::Integer => cell.as_small().map(Number::Integer),
            Tag::Float => self.as_float(cell).map(Number::Float),
            Tag::Big => self.as_big(cell).map(Number::from),
            _ => None,
        }
    }

    pub fn shape(&self, cell: Cell) -> Shape {
        let cell = self.deref(cell);
        match cell.tag() {
            Tag::Reference => Shape::Variable,
            Tag::Functor => Shape::Name(cell.symbol()),
            Tag::Text => Shape::Text(cell.symbol()),
            Tag::List => Shape::Compound(CONS),
            Tag::Structure => Shape::Compound(self.cells[cell.address()].as_functor()),
            Tag::Integer | Tag::Float | Tag::Big => {
                self.as_number(cell).map_or(Shape::Variable, Shape::Number)
            }
        }
    }

    /// `None` for a variable.
    pub fn kind(&self, cell: Cell) -> Option<TermKind> {
        match self.deref(cell).tag() {
            Tag::Reference => None,
            Tag::Functor => Some(TermKind::Name),
            Tag::Integer | Tag::Big => Some(TermKind::Integer),
            Tag::Float => Some(TermKind::Float),
            Tag::Text => Some(TermKind::String),
            Tag::List | Tag::Structure => Some(TermKind::Compound),
        }
    }

    /// The functor of a name or a compound term.
    #[inline]
    pub fn functor(&self, cell: Cell) -> Option<Functor> {
        let cell = self.deref(cell);
        match cell.tag() {
            Tag::Functor => Some(cell.as_functor()),
            Tag::List => Some(CONS),
            Tag::Structure => Some(self.cells[cell.address()].as_functor()),
            _ => None,
        }
    }

    /// What `functor/3` and `=..` give as the name of a dereferenced term that is bound.
    #[inline]
    pub fn name_of(&self, term: Cell) -> Cell {
        self.functor(term).map_or(term, |functor| Cell::name(functor.name))
    }

    /// The items of a list as far as it goes, not dereferenced.
    #[inline]
    pub fn each_item(&self, list: Cell) -> impl Iterator<Item = Cell> {
        let pair = |list: Cell| list.is(Tag::List).then(|| self.pair_at(list.address()));
        std::iter::successors(pair(self.deref(list)), move |own| pair(self.deref(own.1))).map(|own| own.0)
    }

    /// The arguments of a compound term, not dereferenced; any other term has none.
    #[inline(always)]
    pub fn arguments(&self, cell: Cell) -> &[Cell] {
        let cell = self.deref(cell);
        if cell.is(Tag::Structure) {
            &self.cells[cell.address() + 1..][..self.at(cell.address()).as_functor().arity as usize]
        } else if cell.is(Tag::List) {
            &self.cells[cell.address()..][..2]
        } else {
            &[]
        }
    }

    /// The two arguments of `cell`, dereferenced, if its functor is `name/2`.
    pub fn as_pair(&self, cell: Cell, name: Symbol) -> Option<(Cell, Cell)> {
        match *self.arguments(cell) {
            [left, right] if self.functor(cell)?.name == name => Some((self.deref(left), self.deref(right))),
            _ => None,
        }
    }

    /// The items of a list, dereferenced, and what it ends in: `[]` if it is a proper list.
    pub fn items(&mut self, list: Cell) -> (Vec<Cell>, Cell) {
        let (mut items, mut rest) = (Vec::with_capacity(16), self.deref(list));
        while rest.is(Tag::List) {
            let (head, tail) = self.pair_at(rest.address());
            items.push(self.deref(head));
            rest = self.deref(tail);
        }
        self.fuel -= items.len() as i64;
        (items, rest)
    }

    /// The number of items in a list, and what it ends in.
    pub fn skip_list(&mut self, list: Cell) -> (usize, Cell) {
        let (mut length, mut rest) = (0, self.deref(list));
        while rest.is(Tag::List) {
            (length, rest) = (length + 1, self.deref(self.cells[rest.address() + 1]));
        }
        self.fuel -= length as i64 / 4;
        (length, rest)
    }

    /// Of two pointers to compound terms with the same functor: where the arguments of each begin, and how many there are.
    #[inline(always)]
    fn paired_arguments(&self, a: Cell, b: Cell) -> Option<[usize; 3]> {
        let (left, right) = (a.address(), b.address());
        if a.is(Tag::List) {
            return b.is(Tag::List).then_some([left, right, 2]);
        }
        let functor = (a.is(Tag::Structure) && b.is(Tag::Structure)).then(|| self.at(left))?;
        (functor == self.at(right)).then(|| [left + 1, right + 1, functor.as_functor().arity as usize])
    }

    /// The cells that a pointer points to.
    #[inline(always)]
    fn block(&self, cell: Cell) -> &[Cell] {
        &self.cells[cell.address()..cell.address() + block_length(cell, || self.cells[cell.address()])]
    }
}

/// How many cells `pointer` points to, of which `first` gives the first.
#[inline(always)]
fn block_length(pointer: Cell, first: impl FnOnce() -> Cell) -> usize {
    match pointer.tag() {
        Tag::Reference if pointer.is_attributed() => attributed::CELLS,
        Tag::Reference => 1,
        Tag::List | Tag::Float => 2,
        Tag::Structure => first().as_functor().arity as usize + 1,
        Tag::Big => first().as_pair().0 as usize + 1,
        Tag::Integer | Tag::Functor | Tag::Text => 0,
    }
}

/// The pairs or terms that a walk has entered. Sharing can make a term exponentially larger than the cells that
/// hold it, so a long walk must skip what it has seen; a short one is quicker without looking.
#[derive(Default)]
struct Entered<T> {
    steps: usize,
    /// It is boxed so that the count can stay in a register.
    seen: Option<Box<rustc_hash::FxHashSet<T>>>,
}

impl<T: std::hash::Hash + Eq> Entered<T> {
    const UNCHECKED: usize = 1 << 15;

    #[inline(always)]
    fn new() -> Self {
        Entered { steps: 0, seen: None }
    }

    /// Whether the walk should go into `item`.
    #[inline(always)]
    fn enter(&mut self, item: T) -> bool {
        self.enter_unless(item, false)
    }

    /// The same for an item that is costly by itself, and so is remembered from the start.
    #[inline(always)]
    fn enter_large(&mut self, item: T) -> bool {
        std::hint::cold_path();
        self.seen.get_or_insert_default().insert(item)
    }

    /// With `is_harmless`, going in a second time costs little, so `item` need not be remembered.
    #[inline(always)]
    fn enter_unless(&mut self, item: T, is_harmless: bool) -> bool {
        self.steps += 1;
        if self.steps < Self::UNCHECKED {
            return true;
        }
        std::hint::cold_path();
        is_harmless || self.enter_large(item)
    }
}
