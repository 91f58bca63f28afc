//! The handle by which every term is known.

use serde::{Deserialize, Serialize};

use super::Symbol;

/// A term in 32 bits: a tag in the top three, and a value or a place in [`Terms`](super::Terms).
///
/// Terms are hash-consed, so two handles are equal exactly when the terms are identical. Terms of one
/// kind have consecutive bit patterns, which lets a relation keep them in a bitmap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Term(u32);

/// A variable, numbered from 0 within its clause or query.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub u32);

impl Variable {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A predicate or function symbol together with its number of arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Functor {
    pub name: Symbol,
    pub arity: u32,
}

impl Functor {
    pub const fn new(name: Symbol, arity: usize) -> Self {
        Functor { name, arity: arity as u32 }
    }
}

const SHIFT: u32 = 29;
const NAME: u32 = 0;
/// A string, a float, or an integer too large for the handle.
const BOXED: u32 = 1;
const GROUND_COMPOUND: u32 = 2;
const OPEN_COMPOUND: u32 = 3;
const VARIABLE: u32 = 4;
const UNUSED: u32 = 5;
/// Small integers take the last two tags, with zero in the middle.
const ZERO: u32 = 7 << SHIFT;

impl Term {
    /// How many places a tag can address.
    pub const PLACES: usize = 1 << SHIFT;
    /// A handle that is no term, for marking an empty slot.
    pub const NONE: Term = Term(UNUSED << SHIFT);

    pub const fn name(symbol: Symbol) -> Term {
        Term(NAME << SHIFT | symbol.0)
    }

    pub const fn variable(variable: Variable) -> Term {
        Term(VARIABLE << SHIFT | variable.0)
    }

    pub fn variables(numbers: std::ops::Range<usize>) -> Vec<Term> {
        numbers.map(|number| Term::variable(Variable(number as u32))).collect()
    }

    #[inline]
    pub fn small(value: i64) -> Option<Term> {
        (-(1 << SHIFT)..1 << SHIFT).contains(&value).then(|| Term(ZERO.wrapping_add(value as u32)))
    }

    #[inline]
    pub fn compound_at(place: usize, ground: bool) -> Term {
        Term((if ground { GROUND_COMPOUND } else { OPEN_COMPOUND }) << SHIFT | place as u32)
    }

    pub(super) fn boxed_at(place: usize) -> Term {
        Term(BOXED << SHIFT | place as u32)
    }

    #[inline]
    pub const fn bits(self) -> u32 {
        self.0
    }

    #[inline]
    pub const fn from_bits(bits: u32) -> Term {
        Term(bits)
    }

    #[inline]
    fn tag(self) -> u32 {
        self.0 >> SHIFT
    }

    #[inline]
    pub fn place(self) -> usize {
        self.0 as usize & (Term::PLACES - 1)
    }

    #[inline]
    pub fn as_name(self) -> Option<Symbol> {
        (self.tag() == NAME).then_some(Symbol(self.0))
    }

    #[inline]
    pub fn as_variable(self) -> Option<Variable> {
        self.is_variable().then(|| Variable(self.place() as u32))
    }

    #[inline]
    pub fn as_small(self) -> Option<i64> {
        (self.tag() > UNUSED).then(|| i64::from(self.0.wrapping_sub(ZERO) as i32))
    }

    #[inline]
    pub fn is_variable(self) -> bool {
        self.tag() == VARIABLE
    }

    #[inline]
    pub fn is_compound(self) -> bool {
        self.tag() & !1 == GROUND_COMPOUND
    }

    /// Whether this is a compound term with a variable in it.
    #[inline]
    pub fn is_open_compound(self) -> bool {
        self.tag() == OPEN_COMPOUND
    }

    #[inline]
    pub(super) fn is_boxed(self) -> bool {
        self.tag() == BOXED
    }

    #[inline]
    pub fn is_ground(self) -> bool {
        !matches!(self.tag(), OPEN_COMPOUND | VARIABLE)
    }

    /// Whether this is a name, a number or a string.
    #[inline]
    pub fn is_constant(self) -> bool {
        !matches!(self.tag(), GROUND_COMPOUND | OPEN_COMPOUND | VARIABLE)
    }
}

impl Functor {
    /// The two words that stand before a compound term's arguments.
    #[inline]
    pub fn header(self) -> [Term; 2] {
        [Term(self.name.0), Term(self.arity)]
    }

    #[inline]
    pub fn from_header(name: Term, arity: Term) -> Functor {
        Functor { name: Symbol(name.0), arity: arity.0 }
    }
}
