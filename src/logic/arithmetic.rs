//! The value of an arithmetic expression.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{MAX_DIGITS, Number, Symbol, Term, Terms, Variable, View, symbol};

/// The bits in an integer of [`MAX_DIGITS`] digits, rounded down.
const MAX_BITS: u64 = MAX_DIGITS as u64 * 33219 / 10000;

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArithmeticError {
    DivisionByZero,
    /// A name, a string, or a function that arithmetic does not have.
    NotANumber(Term),
    NeedsIntegers(Symbol),
    TooLarge,
    /// The result is infinite or not a real number.
    OutOfRange,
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
        Apply(Term, Symbol, usize),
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
                    View::Name(name) if terms.text(name) == "pi" => {
                        values.push(Number::Float(std::f64::consts::PI))
                    }
                    View::Compound(..) if let Some(number) = known.get(&term) => values.push(number.clone()),
                    View::Compound(name, arguments) if arguments.len() <= 2 && name != symbol::CONS => {
                        tasks.push(Task::Apply(term, name, arguments.len()));
                        tasks.extend(arguments.iter().rev().map(|&argument| Task::Evaluate(argument)));
                    }
                    _ => return Err(ArithmeticError::NotANumber(term)),
                }
            }
            Task::Apply(term, name, arity) => {
                let start = values.len() - arity;
                let value = match &values[start..] {
                    [a] => unary(terms.text(name), a),
                    [a, b] => binary(name, terms.text(name), a, b),
                    _ => None,
                };
                let value = value.ok_or(ArithmeticError::NotANumber(term))??;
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

fn float(value: f64) -> Value {
    Number::float(value).ok_or(ArithmeticError::OutOfRange)
}

fn integer(value: BigInt) -> Value {
    if value.bits() > MAX_BITS { Err(ArithmeticError::TooLarge) } else { Ok(value.into()) }
}

fn unary(name: &str, a: &Number) -> Option<Value> {
    let x = a.to_float();
    let either = |exact: fn(BigInt) -> BigInt, inexact: f64| {
        a.to_integer().map_or(float(inexact), |n| integer(exact(n)))
    };
    let rounded = |value: f64| {
        a.to_integer().or_else(|| BigInt::from_f64(value)).map_or(Err(ArithmeticError::OutOfRange), integer)
    };
    Some(match name {
        "+" => Ok(a.clone()),
        "-" => either(|n| -n, -x),
        "abs" => either(|n| n.abs(), x.abs()),
        "sign" => either(|n| n.signum(), if x == 0.0 { 0.0 } else { x.signum() }),
        "floor" => rounded(x.floor()),
        "ceiling" => rounded(x.ceil()),
        "round" | "integer" => rounded(x.round()),
        "truncate" => rounded(x.trunc()),
        "float" => float(x),
        "sqrt" => float(x.sqrt()),
        "exp" => float(x.exp()),
        "log" => float(x.ln()),
        "sin" => float(x.sin()),
        "cos" => float(x.cos()),
        "tan" => float(x.tan()),
        "atan" => float(x.atan()),
        _ => return None,
    })
}

fn binary(operator: Symbol, name: &str, a: &Number, b: &Number) -> Option<Value> {
    if let (Number::Integer(a), Number::Integer(b)) = (a, b)
        && let Some(value) = on_small(operator, *a, *b)
    {
        return Some(Ok(Number::Integer(value)));
    }
    let (x, y) = (a.to_float(), b.to_float());
    let integers = a.to_integer().zip(b.to_integer());
    Some(match (name, integers) {
        ("min", _) => Ok(if a.compare(b).is_le() { a } else { b }.clone()),
        ("max", _) => Ok(if a.compare(b).is_ge() { a } else { b }.clone()),
        ("/" | "//" | "mod" | "rem" | "div", _) if y == 0.0 => Err(ArithmeticError::DivisionByZero),
        ("**" | "^", _) if x == 0.0 && y < 0.0 => Err(ArithmeticError::DivisionByZero),
        ("+", Some((m, n))) => integer(m + n),
        ("-", Some((m, n))) => integer(m - n),
        ("*", Some((m, n))) if m.bits() + n.bits() > MAX_BITS + 1 => Err(ArithmeticError::TooLarge),
        ("*", Some((m, n))) => integer(m * n),
        ("/", Some((m, n))) => divide(m, n),
        ("//", Some((m, n))) => integer(m / n),
        ("div", Some((m, n))) => integer(m.div_floor(&n)),
        ("mod", Some((m, n))) => integer(m.mod_floor(&n)),
        ("rem", Some((m, n))) => integer(m % n),
        ("gcd", Some((m, n))) => integer(m.gcd(&n)),
        ("**" | "^", Some((m, n))) if !n.is_negative() || m.bits() == 1 => power(m, n.abs()),
        ("//" | "mod" | "rem" | "div" | "gcd", None) => Err(ArithmeticError::NeedsIntegers(operator)),
        ("+", None) => float(x + y),
        ("-", None) => float(x - y),
        ("*", None) => float(x * y),
        ("/", None) => float(x / y),
        ("**" | "^", _) => float(x.powf(y)),
        _ => return None,
    })
}

/// An integer where the division is exact, otherwise a float.
fn divide(m: BigInt, n: BigInt) -> Value {
    let (quotient, remainder) = m.div_rem(&n);
    if remainder.is_zero() {
        return integer(quotient);
    }
    // The ratio can fit a float even where neither integer does.
    let excess = m.bits().max(n.bits()).saturating_sub(1000);
    float(Number::from(m >> excess).to_float() / Number::from(n >> excess).to_float())
}

fn power(base: BigInt, exponent: BigInt) -> Value {
    if base.bits() <= 1 {
        let exponent = if exponent.is_zero() { 0 } else { 2 - u32::from(exponent.is_odd()) };
        return integer(base.pow(exponent));
    }
    match exponent.to_u32() {
        Some(exponent) if (base.bits() - 1) * u64::from(exponent) <= MAX_BITS => integer(base.pow(exponent)),
        _ => Err(ArithmeticError::TooLarge),
    }
}
