//! Arithmetic on small integers, compiled so that it allocates nothing.

use crate::logic::arithmetic::on_small;
use crate::logic::{Symbol, Term, Terms, View};

/// A short expression. Whatever it cannot compute is left to the general evaluator.
#[derive(Clone, Debug)]
pub enum Formula {
    Small(i64),
    Variable(usize),
    Binary(Symbol, Box<[Formula; 2]>),
}

/// How deeply a formula nests, which bounds the native recursion.
pub const FORMULA_DEPTH: usize = 6;

impl Formula {
    pub fn compile(terms: &Terms, expression: Term) -> Option<Formula> {
        Formula::within(terms, expression, FORMULA_DEPTH)
    }

    fn within(terms: &Terms, term: Term, depth: usize) -> Option<Formula> {
        match terms.view(term) {
            View::Variable(variable) => Some(Formula::Variable(variable.index())),
            View::Compound(name, &[left, right]) if depth > 0 && on_small(name, 1, 1).is_some() => {
                let operands =
                    [Formula::within(terms, left, depth - 1)?, Formula::within(terms, right, depth - 1)?];
                Some(Formula::Binary(name, Box::new(operands)))
            }
            _ => term.as_small().map(Formula::Small),
        }
    }

    #[inline(always)]
    pub fn value(&self, value_of: &impl Fn(usize) -> Term) -> Option<i64> {
        match self {
            Formula::Binary(name, operands) => {
                on_small(*name, operands[0].operand(value_of)?, operands[1].operand(value_of)?)
            }
            leaf => leaf.operand(value_of),
        }
    }

    #[inline(always)]
    fn operand(&self, value_of: &impl Fn(usize) -> Term) -> Option<i64> {
        match self {
            Formula::Small(value) => Some(*value),
            Formula::Variable(variable) => value_of(*variable).as_small(),
            Formula::Binary(..) => self.nested(value_of),
        }
    }

    #[inline(never)]
    fn nested(&self, value_of: &impl Fn(usize) -> Term) -> Option<i64> {
        self.value(value_of)
    }
}
