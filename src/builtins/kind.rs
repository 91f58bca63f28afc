//! The few ways in which a built-in is decided. Every evaluator matches on them exhaustively.

use std::cmp::Ordering;

use crate::logic::{Term, TermKind, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    True,
    /// Unifies its arguments.
    Equal,
    /// Holds if its arguments cannot be unified.
    Different,
    /// Evaluates its second argument, and unifies the first with the value.
    Is,
    /// Evaluates both arguments, and compares the values.
    Compare(Comparison),
    TypeTest(TypeTest),
}

impl Builtin {
    pub fn is_arithmetic(self) -> bool {
        matches!(self, Builtin::Is | Builtin::Compare(_))
    }

    /// The arguments of `goal` that it may wait for. Once they are ground, it can be decided.
    pub fn inputs(self, terms: &Terms, goal: Term) -> &[Term] {
        match self {
            Builtin::True | Builtin::Equal => &[],
            Builtin::Is => &terms.arguments(goal)[1..],
            Builtin::Different | Builtin::Compare(_) | Builtin::TypeTest(_) => terms.arguments(goal),
        }
    }

    /// What must be bound before it is decided, in words.
    pub fn waits(self) -> &'static str {
        match self {
            Builtin::True | Builtin::Equal => "It never waits.",
            Builtin::Different => "It waits until the two sides are identical or cannot be unified.",
            Builtin::Is => "It waits until the right side has no variable.",
            Builtin::Compare(_) => "It waits until neither side has a variable.",
            Builtin::TypeTest(_) => "It waits while its argument is a variable.",
        }
    }
}

/// A test of the kind of its one argument. Two tests are equal if they accept the same kinds.
#[derive(Clone, Copy, Debug, Eq)]
pub struct TypeTest(pub fn(TermKind) -> bool);

impl TypeTest {
    /// `None` while `term` is a variable.
    #[inline]
    pub fn decide(self, terms: &Terms, term: Term) -> Option<bool> {
        terms.kind(term).map(self.0)
    }
}

impl PartialEq for TypeTest {
    fn eq(&self, other: &TypeTest) -> bool {
        TermKind::ALL.into_iter().all(|kind| self.0(kind) == other.0(kind))
    }
}

/// The three bits say whether it holds when the left side is greater, equal, or less.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less = 0b001,
    Greater = 0b100,
    AtMost = 0b011,
    AtLeast = 0b110,
    Same = 0b010,
    Other = 0b101,
}

impl Comparison {
    /// The same, with its sides swapped.
    pub fn reversed(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::Greater,
            Comparison::Greater => Comparison::Less,
            Comparison::AtMost => Comparison::AtLeast,
            Comparison::AtLeast => Comparison::AtMost,
            Comparison::Same | Comparison::Other => self,
        }
    }

    #[inline]
    pub fn holds(self, order: Ordering) -> bool {
        self as u8 >> (order as i8 + 1) & 1 == 1
    }
}
