//! The value of an arithmetic expression.

mod functions;
mod gcd;
#[cfg(test)]
mod tests;

use std::hash::Hash;

pub use functions::Function;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Number, Symbol, Term, Terms, Variable, View, symbol};

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArithmeticError {
    DivisionByZero,
    /// A name, a string, or a function that arithmetic does not have.
    NotANumber(Term),
    NeedsIntegers(Function),
    TooLarge,
    /// The result is too large for a float.
    OutOfRange,
    /// The function has no real value there.
    Undefined,
    /// Its [`Pace`] broke it off.
    Unfinished,
}

type Value = Result<Number, ArithmeticError>;

/// Is told of work on long numbers, in steps of about one word, and says whether to go on.
pub type Pace<'a> = &'a mut dyn FnMut(u64) -> bool;

/// The steps that it takes to multiply, divide, read or spell a number of this size.
pub fn digit_work(bits: u64) -> u64 {
    let words = bits / 64;
    words * words.isqrt()
}

/// The pace of a caller that has no limits to look at: it allows a second or two.
fn brief_pace() -> impl FnMut(u64) -> bool {
    let mut spent = 0;
    move |work| {
        spent += work;
        spent < 1 << 26
    }
}

/// A binary operation on machine integers, where it is a common one and has such a result.
#[inline]
pub fn on_small(operator: Symbol, a: i64, b: i64) -> Option<i64> {
    match operator {
        symbol::PLUS => a.checked_add(b),
        symbol::MINUS => a.checked_sub(b),
        symbol::TIMES => a.checked_mul(b),
        symbol::QUOTIENT => a.checked_div(b),
        symbol::MOD if b > 0 => Some(a.rem_euclid(b)),
        _ => None,
    }
}

/// The top of an expression.
pub enum Expression<Term, Operation> {
    Value(Number),
    /// An operation, the term whose arguments it takes, and their number.
    Apply(Term, Operation, usize),
}

/// Evaluates expressions of any depth, whether they are stored or on the heap.
pub trait Evaluator {
    type Term: Copy + Eq + Hash;
    type Operation;
    type Error;
    /// The order of evaluation decides which of two errors is reported.
    const IS_RIGHT_TO_LEFT: bool;

    fn expression(
        &mut self,
        term: Self::Term,
    ) -> Result<Expression<Self::Term, Self::Operation>, Self::Error>;
    fn arguments(&self, term: Self::Term) -> &[Self::Term];
    fn apply(&mut self, operation: Self::Operation, arguments: &[Number]) -> Result<Number, Self::Error>;
    /// Whether `value` is small enough to keep, and would be the same if it were found again.
    fn may_remember(&self, value: &Number) -> bool;

    #[inline]
    fn value(&mut self, root: Self::Term) -> Result<Number, Self::Error> {
        /// Sharing can make an expression exponentially larger than it is, so long ones remember their parts.
        const REMEMBER_AFTER: usize = 1 << 12;
        let (mut term, mut operation, mut arity) = match self.expression(root)? {
            Expression::Value(number) => return Ok(number),
            Expression::Apply(term, operation, arity) => (term, operation, arity),
        };
        // The operations that wait for the present one, each with how many of its arguments are done.
        let mut outer: SmallVec<[_; 8]> = SmallVec::new();
        let mut values: SmallVec<[Number; 8]> = SmallVec::new();
        let mut known: FxHashMap<Self::Term, Number> = FxHashMap::default();
        let (mut done, mut operations) = (0, 0);
        loop {
            if done < arity {
                let next = self.arguments(term)[if Self::IS_RIGHT_TO_LEFT { arity - 1 - done } else { done }];
                done += 1;
                match self.expression(next)? {
                    Expression::Value(number) => values.push(number),
                    Expression::Apply(inner, ..) if let Some(number) = known.get(&inner) => {
                        values.push(number.clone())
                    }
                    Expression::Apply(inner, inner_operation, inner_arity) => {
                        outer.push((term, operation, arity, done));
                        (term, operation, arity, done) = (inner, inner_operation, inner_arity, 0);
                    }
                }
                continue;
            }
            let start = values.len() - arity;
            if Self::IS_RIGHT_TO_LEFT {
                values[start..].reverse();
            }
            let value = self.apply(operation, &values[start..])?;
            let Some(waiting) = outer.pop() else { return Ok(value) };
            operations += 1;
            if operations > REMEMBER_AFTER && self.may_remember(&value) {
                known.insert(term, value.clone());
            }
            values.truncate(start);
            values.push(value);
            (term, operation, arity, done) = waiting;
        }
    }
}

/// Evaluates `expression`, whose variables stand for the ground terms that `value_of` gives.
pub fn evaluate(terms: &Terms, expression: Term, value_of: impl Fn(Variable) -> Term) -> Value {
    Stored { terms, value_of, pace: &mut brief_pace() }.value(expression)
}

/// The same, for as long as `check` allows. That is called now and then if the work is long, and its error is passed on.
pub fn evaluate_checking<E>(
    terms: &Terms,
    expression: Term,
    value_of: impl Fn(Variable) -> Term,
    check: impl Fn() -> Result<(), E>,
) -> Result<Value, E> {
    const BETWEEN_CHECKS: u64 = 1 << 10;
    let (mut unchecked, mut checked) = (0, Ok(()));
    let pace = &mut |work| {
        unchecked += work;
        if unchecked > BETWEEN_CHECKS {
            (unchecked, checked) = (0, check());
        }
        checked.is_ok()
    };
    let value = Stored { terms, value_of, pace }.value(expression);
    checked.map(|()| value)
}

struct Stored<'a, F> {
    terms: &'a Terms,
    value_of: F,
    pace: Pace<'a>,
}

impl<F: Fn(Variable) -> Term> Evaluator for Stored<'_, F> {
    type Term = Term;
    type Operation = Function;
    type Error = ArithmeticError;
    const IS_RIGHT_TO_LEFT: bool = false;

    #[inline]
    fn expression(&mut self, term: Term) -> Result<Expression<Term, Function>, ArithmeticError> {
        let (terms, term) = (self.terms, term.as_variable().map_or(term, &self.value_of));
        let function = match terms.view(term) {
            View::Number(number) => return Ok(Expression::Value(number)),
            _ => terms.functor(term).and_then(|own| Function::named(terms.text(own.name), own.arity)),
        };
        (function.map(|function| Expression::Apply(term, function, function.arity())))
            .or_else(|| character_code(terms, term, &self.value_of).map(Expression::Value))
            .ok_or(ArithmeticError::NotANumber(term))
    }

    fn arguments(&self, term: Term) -> &[Term] {
        self.terms.arguments(term)
    }

    fn apply(&mut self, function: Function, arguments: &[Number]) -> Value {
        function.apply_paced(arguments, self.pace)
    }

    fn may_remember(&self, value: &Number) -> bool {
        value.bits() <= 1 << 16
    }
}

/// The value of `"a"`, `[a]` or `[97]`.
fn character_code(terms: &Terms, term: Term, value_of: impl Fn(Variable) -> Term) -> Option<Number> {
    let resolve = |term: Term| term.as_variable().map_or(term, &value_of);
    let text = match terms.as_pair(term, symbol::CONS).map(|(item, rest)| (resolve(item), resolve(rest))) {
        Some((_, rest)) if rest.as_name() != Some(symbol::NIL) => return None,
        Some((item, _)) if let Some(code) = item.as_small() => {
            return (code >= 0).then_some(Number::Integer(code));
        }
        Some((item, _)) => item.as_name()?,
        None => terms.as_string(term)?,
    };
    terms.text(text).parse().ok().map(|character: char| Number::Integer(character as i64))
}
