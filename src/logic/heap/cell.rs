//! One word of the heap.

use crate::logic::{Functor, Symbol};

/// A term on a [`Heap`](super::Heap): a tag in the low three bits, and above it a value or an address.
///
/// Every word of the heap is a cell, even the parts of a number, so the collector needs no map of what is what.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    /// An integer of 60 bits. Its tag is zero, so two of them can be added as they are.
    Integer,
    /// The address of a variable. An unbound variable refers to itself.
    Reference,
    /// The address of a head and a tail.
    List,
    /// The address of a functor, which its arguments follow.
    Structure,
    /// A name with an arity. As a term it has arity 0.
    Functor,
    /// The address of the two halves of a float.
    Float,
    /// The address of a signed count of digits in base 2⁶⁰, which the digits follow.
    Big,
    /// A string, interned as names are.
    Text,
}

/// Marks a reference to a variable that no other argument of the present call can reach, so that binding it
/// needs no occurs check (Beer, "The occur-check problem revisited"). Only registers and frames hold such cells.
const NEW: u64 = 8;
/// Marks a pointer to a compound term that has no unbound variable, and will have none while the pointer lasts.
const GROUND: u64 = 16;
/// Marks a reference to an [attributed variable](super::attributed). No reference is ground, so the bit is free.
const ATTRIBUTED: u64 = 16;
const VALUE_SHIFT: u32 = 4;

/// What becomes of the mark of a [new](NEW) variable when a cell is passed on. Each value is the bits that stay.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(i8)]
pub enum Sharing {
    Unchanged = !0,
    Shared = !(NEW as i8),
}

/// Whether the [marks of ground terms](GROUND) can be believed. Each value is the bits of a pointer that count.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(u64)]
pub(super) enum GroundMarks {
    #[default]
    Trusted = GROUND | 6,
    /// An assignment may have put a variable into a term that is marked.
    Ignored = 6,
}

impl Cell {
    pub const NIL: Cell = Cell::name(crate::logic::symbol::NIL);
    /// The functor of a list, which its cells on the heap go without.
    pub const CONS: Cell = Cell::functor(super::CONS);
    /// A cell that is no term, for marking an empty slot.
    pub const NONE: Cell = Cell(u64::MAX << VALUE_SHIFT | Tag::Text as u64);

    #[inline(always)]
    pub fn tag(self) -> Tag {
        match self.0 & 7 {
            0 => Tag::Integer,
            1 => Tag::Reference,
            2 => Tag::List,
            3 => Tag::Structure,
            4 => Tag::Functor,
            5 => Tag::Float,
            6 => Tag::Big,
            _ => Tag::Text,
        }
    }

    /// Quicker than comparing [`tag`](Self::tag), which the optimiser may turn into a look-up.
    #[inline(always)]
    pub fn is(self, tag: Tag) -> bool {
        self.tag_number() == tag as usize
    }

    /// The tag as a number, for a table. The optimiser would turn `tag() as usize` into a jump that is hard to predict.
    #[inline(always)]
    pub fn tag_number(self) -> usize {
        (self.0 & 7) as usize
    }

    #[inline(always)]
    pub const fn pointer(tag: Tag, address: usize) -> Cell {
        Cell((address as u64) << 32 | tag as u64)
    }

    #[inline(always)]
    pub const fn reference(address: usize) -> Cell {
        Cell::pointer(Tag::Reference, address)
    }

    pub(super) const fn attributed(address: usize) -> Cell {
        Cell(Cell::reference(address).0 | ATTRIBUTED)
    }

    /// Of a reference.
    #[inline(always)]
    pub fn is_attributed(self) -> bool {
        self.0 & ATTRIBUTED != 0
    }

    #[inline(always)]
    pub const fn name(symbol: Symbol) -> Cell {
        Cell::functor(Functor { name: symbol, arity: 0 })
    }

    #[inline(always)]
    pub const fn functor(functor: Functor) -> Cell {
        Cell((functor.name.0 as u64) << 32 | (functor.arity << VALUE_SHIFT) as u64 | Tag::Functor as u64)
    }

    pub const fn text(symbol: Symbol) -> Cell {
        Cell((symbol.0 as u64) << 32 | Tag::Text as u64)
    }

    /// The cell of an integer, if it fits one.
    #[inline(always)]
    pub fn small(value: i64) -> Option<Cell> {
        value.checked_mul(1 << VALUE_SHIFT).map(|bits| Cell(bits as u64))
    }

    #[inline(always)]
    pub fn of_i32(value: i32) -> Cell {
        Cell((i64::from(value) << VALUE_SHIFT) as u64)
    }

    /// The cell of a count or an index.
    #[inline(always)]
    pub const fn count(value: usize) -> Cell {
        Cell((value as u64) << VALUE_SHIFT)
    }

    pub(super) const DIGIT_BITS: u32 = u64::BITS - VALUE_SHIFT;

    /// One digit of a big integer, or one word of a bit set: the lowest bits of `value`.
    #[inline(always)]
    pub fn digit(value: u64) -> Cell {
        Cell(value << VALUE_SHIFT)
    }

    #[inline(always)]
    pub fn as_digit(self) -> u64 {
        self.0 >> VALUE_SHIFT
    }

    /// Two numbers in one integer cell. The second has 28 bits.
    #[inline(always)]
    pub const fn pair(first: u32, second: u32) -> Cell {
        Cell((first as u64) << 32 | (second << VALUE_SHIFT) as u64)
    }

    #[inline(always)]
    pub fn as_pair(self) -> (u32, u32) {
        ((self.0 >> 32) as u32, self.0 as u32 >> VALUE_SHIFT)
    }

    /// The same [pair](Self::pair), with 1 added to its first number.
    #[inline(always)]
    pub fn with_next_first(self) -> Cell {
        Cell(self.0.wrapping_add(1 << 32))
    }

    /// The inverse of [`count`](Self::count).
    #[inline(always)]
    pub fn as_count(self) -> usize {
        (self.0 >> VALUE_SHIFT) as usize
    }

    #[inline(always)]
    pub fn as_small(self) -> Option<i64> {
        self.is(Tag::Integer).then_some(self.0 as i64 >> VALUE_SHIFT)
    }

    #[inline(always)]
    pub fn as_name(self) -> Option<Symbol> {
        self.is(Tag::Functor).then_some(self.symbol())
    }

    #[inline(always)]
    pub fn as_functor(self) -> Functor {
        Functor { name: self.symbol(), arity: self.as_pair().1 }
    }

    #[inline(always)]
    pub(super) fn symbol(self) -> Symbol {
        Symbol(self.as_pair().0)
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        (self.0 >> 32) as usize
    }

    /// Of a dereferenced cell, whether it is an unbound variable.
    #[inline(always)]
    pub fn is_variable(self) -> bool {
        self.is(Tag::Reference)
    }

    #[inline(always)]
    pub fn is_compound(self) -> bool {
        self.0 & 6 == Tag::List as u64
    }

    /// Whether it is a compound term that is not [known to be ground](GROUND).
    #[inline(always)]
    pub(super) fn is_open_compound(self, marks: GroundMarks) -> bool {
        self.0 & marks as u64 == Tag::List as u64
    }

    /// This pointer to a compound term, with the mark set or cleared.
    #[inline(always)]
    pub(super) fn ground_if(self, is_ground: bool) -> Cell {
        Cell(self.0 & !GROUND | (u64::from(is_ground) * GROUND))
    }

    /// Whether the cell is the whole of a constant, so that comparing cells compares the terms.
    #[inline(always)]
    pub fn is_immediate(self) -> bool {
        (1 << Tag::Integer as u8 | 1 << Tag::Functor as u8 | 1 << Tag::Text as u8) >> self.tag_number() & 1
            == 1
    }

    #[inline(always)]
    pub fn is_new(self) -> bool {
        self.0 & NEW != 0
    }

    /// This reference, marked as [new](NEW) or not.
    #[inline(always)]
    pub fn new_if(self, is_new: bool) -> Cell {
        Cell(self.0 | (u64::from(is_new) * NEW))
    }

    /// The same term, without the mark of a [new](NEW) variable.
    #[inline(always)]
    pub fn shared(self) -> Cell {
        Cell(self.0 & !NEW)
    }

    #[inline(always)]
    pub fn with(self, sharing: Sharing) -> Cell {
        Cell(self.0 & sharing as i64 as u64)
    }

    /// The same term, after what it points to has moved to `address`.
    #[inline(always)]
    pub(super) fn moved_to(self, address: usize) -> Cell {
        Cell((address as u64) << 32 | self.0 & 0xffff_ffff)
    }

    /// The same term, after the whole block of cells that it belongs to has moved up by `offset`.
    #[inline(always)]
    pub(super) fn shifted(self, offset: usize) -> Cell {
        if self.is_immediate() { self } else { self.moved_to(self.address() + offset) }
    }

    /// What must be [added](Self::plus) to a pointer to the address `from`, to make it one to `to`.
    #[inline(always)]
    pub fn displacement(from: usize, to: usize) -> Cell {
        Cell((to as u64).wrapping_sub(from as u64) << 32)
    }

    #[inline(always)]
    pub fn plus(self, other: Cell) -> Cell {
        Cell(self.0.wrapping_add(other.0))
    }

    /// A quick hash. Names that were interned together, and neighbouring integers, differ in its lowest bits.
    #[inline(always)]
    pub fn scattered(self) -> usize {
        (self.0 >> 32 ^ self.0 >> VALUE_SHIFT) as usize
    }

    /// Two small integers, each still multiplied by 16: fit for adding, subtracting and comparing.
    #[inline(always)]
    pub fn both_scaled(a: Cell, b: Cell) -> Option<(i64, i64)> {
        ((a.0 | b.0) & 7 == 0).then_some((a.0 as i64, b.0 as i64))
    }

    /// The sum or difference of two [scaled](Self::both_scaled) integers.
    #[inline(always)]
    pub fn from_scaled(scaled: i64) -> Cell {
        Cell(scaled as u64)
    }
}
