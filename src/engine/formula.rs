//! Arithmetic on small integers, compiled so that it allocates nothing.

use crate::logic::arithmetic::on_small;
use crate::logic::{Symbol, Term, Terms, View, symbol};

/// A short expression. Whatever it cannot compute is left to the general evaluator.
#[derive(Clone, Debug)]
pub enum Formula {
    /// A constant plus a few signed variables. A sum of so few small integers cannot overflow.
    Sum { constant: i64, count: usize, variables: [(u32, i32); MOST_ADDED] },
    /// With the number of such operations in it.
    Binary(Symbol, u32, Box<[Formula; 2]>),
}

const MOST_ADDED: usize = 3;

/// How deeply a formula nests, which bounds the native recursion.
pub const FORMULA_DEPTH: usize = 6;

impl Formula {
    pub fn compile(terms: &Terms, expression: Term) -> Option<Formula> {
        Formula::within(terms, expression, FORMULA_DEPTH)
    }

    /// `a - b`, whose sign decides a comparison.
    pub fn difference(terms: &Terms, a: Term, b: Term) -> Option<Formula> {
        Some(Formula::binary(symbol::MINUS, Formula::compile(terms, a)?, Formula::compile(terms, b)?))
    }

    fn within(terms: &Terms, term: Term, depth: usize) -> Option<Formula> {
        match terms.view(term) {
            View::Variable(variable) => {
                Some(Formula::Sum { constant: 0, count: 1, variables: [(variable.0, 1); MOST_ADDED] })
            }
            View::Compound(name, &[left, right]) if depth > 0 && on_small(name, 1, 1).is_some() => {
                Some(Formula::binary(
                    name,
                    Formula::within(terms, left, depth - 1)?,
                    Formula::within(terms, right, depth - 1)?,
                ))
            }
            _ => Some(Formula::Sum { constant: term.as_small()?, count: 0, variables: Default::default() }),
        }
    }

    fn binary(name: Symbol, left: Formula, right: Formula) -> Formula {
        match (left, right) {
            (
                Formula::Sum { constant, count, mut variables },
                Formula::Sum { constant: other, count: more, variables: others },
            ) if matches!(name, symbol::PLUS | symbol::MINUS) && count + more <= MOST_ADDED => {
                let sign = if name == symbol::PLUS { 1 } else { -1 };
                (0..more).for_each(|at| variables[count + at] = (others[at].0, others[at].1 * sign));
                Formula::Sum { constant: constant + i64::from(sign) * other, count: count + more, variables }
            }
            (left, right) => {
                Formula::Binary(name, left.operations() + right.operations() + 1, Box::new([left, right]))
            }
        }
    }

    #[inline(always)]
    pub fn operations(&self) -> u32 {
        if let Formula::Binary(_, count, _) = *self { count } else { 0 }
    }

    /// `value_of` gives the value of a variable, if that is a small integer.
    #[inline(always)]
    pub fn value(&self, value_of: impl Fn(usize) -> Option<i64> + Copy) -> Option<i64> {
        match *self {
            Formula::Sum { constant, count, variables: [a, b, c] } => {
                let signed =
                    |(variable, sign): (u32, i32)| Some(i64::from(sign) * value_of(variable as usize)?);
                let first = if count > 0 { signed(a)? } else { return Some(constant) };
                let second = if count > 1 { signed(b)? } else { return Some(constant + first) };
                Some(constant + first + second + if count > 2 { signed(c)? } else { 0 })
            }
            Formula::Binary(name, _, ref operands) => Formula::apply(name, operands, value_of),
        }
    }

    #[inline(never)]
    fn apply(
        name: Symbol,
        [left, right]: &[Formula; 2],
        value_of: impl Fn(usize) -> Option<i64> + Copy,
    ) -> Option<i64> {
        on_small(name, left.value(value_of)?, right.value(value_of)?)
    }
}
