//! The value of an arithmetic expression.

mod functions;
#[cfg(test)]
mod tests;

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
}

type Value = Result<Number, ArithmeticError>;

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

/// Evaluates `expression`, whose variables stand for the ground terms that `value_of` gives.
pub fn evaluate(terms: &Terms, expression: Term, value_of: impl Fn(Variable) -> Term) -> Value {
    enum Task {
        Evaluate(Term),
        Apply(Term, Function),
    }
    /// Sharing can make an expression exponentially larger than it is, so long ones remember their parts.
    const REMEMBER_AFTER: usize = 64;
    let mut tasks: SmallVec<[Task; 8]> = smallvec::smallvec![Task::Evaluate(expression)];
    let mut values: SmallVec<[Number; 4]> = SmallVec::new();
    let mut known: FxHashMap<Term, Number> = FxHashMap::default();
    let mut operations = 0;
    while let Some(task) = tasks.pop() {
        match task {
            Task::Evaluate(term) => {
                let term = term.as_variable().map_or(term, &value_of);
                match terms.view(term) {
                    View::Number(number) => values.push(number),
                    View::Compound(..) if let Some(number) = known.get(&term) => values.push(number.clone()),
                    _ if let Some(function) = function_of(terms, term) => {
                        tasks.push(Task::Apply(term, function));
                        tasks.extend(terms.arguments(term).iter().rev().map(|&part| Task::Evaluate(part)));
                    }
                    _ => {
                        let code = character_code(terms, term, &value_of);
                        values.push(code.ok_or(ArithmeticError::NotANumber(term))?);
                    }
                }
            }
            Task::Apply(term, function) => {
                let start = values.len() - function.arity();
                let value = function.apply(&values[start..])?;
                operations += 1;
                if operations > REMEMBER_AFTER && value.bits() <= 1 << 16 {
                    known.insert(term, value.clone());
                }
                values.truncate(start);
                values.push(value);
            }
        }
    }
    values.pop().ok_or(ArithmeticError::NotANumber(expression))
}

fn function_of(terms: &Terms, term: Term) -> Option<Function> {
    terms.functor(term).and_then(|functor| Function::named(terms.text(functor.name), functor.arity))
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
