//! Arithmetic on small integers, compiled so that it allocates nothing.

use crate::logic::arithmetic::on_small;
use crate::logic::{Symbol, Term, Terms, View, symbol};

/// A short expression. Whatever it cannot compute is left to the general evaluator.
#[derive(Clone, Debug)]
pub enum Formula {
    /// A constant, and variables each with its sign. So few small integers cannot overflow.
    Sum(i64, Box<[(usize, i64)]>),
    Binary(Symbol, Box<[Formula; 2]>),
}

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
            View::Variable(variable) => Some(Formula::Sum(0, [(variable.index(), 1)].into())),
            View::Compound(name, &[left, right]) if depth > 0 && on_small(name, 1, 1).is_some() => {
                Some(Formula::binary(
                    name,
                    Formula::within(terms, left, depth - 1)?,
                    Formula::within(terms, right, depth - 1)?,
                ))
            }
            _ => Some(Formula::Sum(term.as_small()?, [].into())),
        }
    }

    fn binary(name: Symbol, left: Formula, right: Formula) -> Formula {
        match (name, left, right) {
            (symbol::PLUS | symbol::MINUS, Formula::Sum(a, first), Formula::Sum(b, second)) => {
                let sign = if name == symbol::PLUS { 1 } else { -1 };
                let signed = second.iter().map(|&(variable, own)| (variable, own * sign));
                Formula::Sum(a + sign * b, first.iter().copied().chain(signed).collect())
            }
            (_, left, right) => Formula::Binary(name, Box::new([left, right])),
        }
    }

    #[inline(always)]
    pub fn value(&self, value_of: &impl Fn(usize) -> Term) -> Option<i64> {
        match self {
            Formula::Sum(constant, variables) => {
                let mut sum = *constant;
                for &(variable, sign) in variables {
                    sum += sign * value_of(variable).as_small()?;
                }
                Some(sum)
            }
            Formula::Binary(name, operands) => Formula::apply(*name, operands, value_of),
        }
    }

    #[inline(never)]
    fn apply(name: Symbol, [left, right]: &[Formula; 2], value_of: &impl Fn(usize) -> Term) -> Option<i64> {
        on_small(name, left.value(value_of)?, right.value(value_of)?)
    }
}
