//! What a term means when it stands in a body.

use std::cmp::Ordering;

use super::{Functor, Symbol, Term, Terms, View, symbol};

/// Its bits say whether it holds of a greater, an equal and a lesser left side.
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
    #[inline]
    pub fn holds(self, order: Ordering) -> bool {
        self as u8 >> (order as i8 + 1) & 1 == 1
    }
}

/// A predicate that is decided by computing, not by clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    True,
    Equal,
    Different,
    Is,
    Compare(Comparison),
    Number,
    Atomic,
}

impl Builtin {
    pub fn is_arithmetic(self) -> bool {
        matches!(self, Builtin::Is | Builtin::Compare(_))
    }
}

/// One part of a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    Atom(Functor),
    Builtin(Builtin),
    Not(Term),
    And,
    Or,
    Call(Term),
    /// A variable, a number or a string.
    Uncallable,
}

impl Literal {
    #[inline]
    pub fn of(terms: &Terms, goal: Term) -> Literal {
        let Some(functor) = terms.functor(goal) else { return Literal::Uncallable };
        Literal::with_functor(functor, || terms.arguments(goal)[0])
    }

    /// Classifies a goal by its functor; `operand` gives its first argument.
    #[inline]
    pub fn with_functor(functor: Functor, operand: impl FnOnce() -> Term) -> Literal {
        let compare = |comparison| Literal::Builtin(Builtin::Compare(comparison));
        match (functor.name, functor.arity) {
            (symbol::AND | symbol::COMMA, 2) => Literal::And,
            (symbol::OR, 2) => Literal::Or,
            (symbol::NOT | symbol::NOT_PROVABLE | symbol::NOT_WORD, 1) => Literal::Not(operand()),
            (symbol::CALL, 1) => Literal::Call(operand()),
            (symbol::TRUE, 0) => Literal::Builtin(Builtin::True),
            (symbol::EQUAL, 2) => Literal::Builtin(Builtin::Equal),
            (symbol::DIFFERENT, 2) => Literal::Builtin(Builtin::Different),
            (symbol::IS, 2) => Literal::Builtin(Builtin::Is),
            (symbol::NUMBER, 1) => Literal::Builtin(Builtin::Number),
            (symbol::ATOMIC, 1) => Literal::Builtin(Builtin::Atomic),
            (symbol::LESS, 2) => compare(Comparison::Less),
            (symbol::GREATER, 2) => compare(Comparison::Greater),
            (symbol::AT_MOST, 2) => compare(Comparison::AtMost),
            (symbol::AT_LEAST, 2) => compare(Comparison::AtLeast),
            (symbol::SAME_VALUE, 2) => compare(Comparison::Same),
            (symbol::OTHER_VALUE, 2) => compare(Comparison::Other),
            _ => Literal::Atom(functor),
        }
    }
}

/// The parts of a conjunction, however it is bracketed.
pub fn conjuncts(terms: &Terms, goal: Term) -> Vec<Term> {
    operands(terms, goal, &[symbol::AND, symbol::COMMA])
}

/// The branches of a disjunction, however it is bracketed.
pub fn disjuncts(terms: &Terms, goal: Term) -> Vec<Term> {
    operands(terms, goal, &[symbol::OR])
}

fn operands(terms: &Terms, goal: Term, operators: &[Symbol]) -> Vec<Term> {
    let mut found = Vec::new();
    let mut pending = vec![goal];
    while let Some(term) = pending.pop() {
        match terms.view(term) {
            View::Compound(name, &[left, right]) if operators.contains(&name) => {
                pending.extend([right, left])
            }
            _ => found.push(term),
        }
    }
    found
}
