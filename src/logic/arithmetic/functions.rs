//! The functions of arithmetic, as one table.

use std::cmp::Ordering;
use std::f64::consts;
use std::sync::LazyLock;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use self::Rule::*;
use super::ArithmeticError::{DivisionByZero, NeedsIntegers, OutOfRange, TooLarge, Undefined, Unfinished};
use super::gcd::gcd;
use super::{Pace, Value, brief_pace, digit_work};
use crate::logic::{MAX_DIGITS, Number};

/// The bits in an integer of [`MAX_DIGITS`] digits, rounded down.
const MAX_BITS: u64 = MAX_DIGITS as u64 * 33219 / 10000;

/// A function whose value depends on its arguments alone: a row of the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Function(u8);

/// The result on machine integers, where it is one.
type OnSmall = fn(i64, i64) -> Option<i64>;
type OnBig = fn(BigInt, BigInt) -> Value;
type OnFloats = fn(f64, f64) -> Value;

#[derive(Clone, Copy)]
enum Rule {
    Constant(fn() -> Value),
    Unary(fn(&Number) -> Value),
    /// Its argument is made a float.
    Real(fn(f64) -> f64),
    /// Makes a float an integer, and leaves an integer as it is.
    Rounding(fn(f64) -> f64),
    /// Its argument must be an integer.
    Whole(fn(BigInt) -> Value),
    Binary(fn(&Number, &Number) -> Value),
    Reals(OnFloats),
    Integers(OnSmall, OnBig),
    /// On integers too, and so slow on large ones that it has to be paced from within.
    Lengthy(OnSmall, fn(BigInt, BigInt, Pace) -> Value),
    /// Exact on two integers, and otherwise on floats.
    Mixed(OnSmall, OnBig, OnFloats),
}

#[rustfmt::skip]
static FUNCTIONS: &[(&str, Rule)] = &[
    ("+", Mixed(i64::checked_add, |m, n| integer(m + n), |x, y| float(x + y))),
    ("-", Mixed(i64::checked_sub, |m, n| integer(m - n), |x, y| float(x - y))),
    ("*", Mixed(i64::checked_mul, multiply, |x, y| float(x * y))),
    ("/", Mixed(|a, b| (a.checked_rem(b)? == 0).then(|| a / b), divide, divide_floats)),
    ("**", Mixed(small_power, power, float_power)),
    ("^", Mixed(small_power, power, float_power)),
    ("//", Integers(i64::checked_div, |m, n| integer(m / divisor(n)?))),
    ("rem", Integers(i64::checked_rem, |m, n| integer(m % divisor(n)?))),
    ("div", Integers(|a, b| (b > 0).then(|| a.div_euclid(b)), |m, n| integer(m.div_floor(&divisor(n)?)))),
    ("mod", Integers(|a, b| (b > 0).then(|| a.rem_euclid(b)), |m, n| integer(m.mod_floor(&divisor(n)?)))),
    ("gcd", Lengthy(|a, b| a.unsigned_abs().gcd(&b.unsigned_abs()).to_i64(), |m, n, pace| integer(gcd(&m, &n, pace)?))),
    ("lcm", Lengthy(|a, b| (a == 0 && b == 0).then_some(0), |m, n, pace| multiply(m.abs() / gcd(&m, &n, pace)?, n.abs()))),
    ("plus", Integers(i64::checked_add, |m, n| integer(m + n))),
    ("min", Binary(|a, b| extreme(Ordering::Less, a, b))),
    ("max", Binary(|a, b| extreme(Ordering::Greater, a, b))),

    ("+", Unary(|a| Ok(a.clone()))),
    ("eval", Unary(|a| Ok(a.clone()))),
    ("-", Unary(|a| with_sign(a, !is_negative(a)))),
    ("abs", Unary(|a| with_sign(a, false))),
    ("copysign", Binary(|a, b| with_sign(a, is_negative(b)))),
    ("sign", Unary(sign)),
    ("succ", Whole(|n| integer(n + 1))),

    ("/\\", Integers(|a, b| Some(a & b), |m, n| integer(m & n))),
    ("\\/", Integers(|a, b| Some(a | b), |m, n| integer(m | n))),
    ("xor", Integers(|a, b| Some(a ^ b), |m, n| integer(m ^ n))),
    ("<<", Integers(|a, b| (0..63).contains(&b).then(|| a.checked_mul(1 << b))?, shift_left)),
    (">>", Integers(|a, b| (0..64).contains(&b).then(|| a >> b), |m, n| shift_left(m, -n))),
    ("getbit", Integers(|_, _| None, |m, n| count(n.to_u64().filter(|_| !m.is_negative()).map(|at| m.bit(at).into())))),
    ("\\", Whole(|n| integer(!n))),
    ("msb", Whole(|n| count(n.is_positive().then(|| n.bits() - 1)))),
    ("lsb", Whole(|n| count(n.trailing_zeros().filter(|_| n.is_positive())))),
    ("popcount", Whole(|n| count(n.to_biguint().map(|n| n.count_ones())))),

    ("floor", Rounding(f64::floor)),
    ("ceiling", Rounding(f64::ceil)),
    ("ceil", Rounding(f64::ceil)),
    ("round", Rounding(f64::round)),
    ("integer", Rounding(f64::round)),
    ("truncate", Rounding(f64::trunc)),
    ("trunc", Rounding(f64::trunc)),
    ("float", Real(|x| x)),
    ("float_integer_part", Unary(|a| if let Number::Float(x) = a { float(x.trunc()) } else { Ok(a.clone()) })),
    ("float_fractional_part", Unary(|a| if let Number::Float(x) = a { float(x.fract()) } else { count(Some(0)) })),

    ("sqrt", Real(f64::sqrt)),
    ("exp", Real(f64::exp)),
    ("log", Real(f64::ln)),
    ("log2", Real(f64::log2)),
    ("log10", Real(f64::log10)),
    ("log", Reals(|base, x| divide_floats(x.ln(), base.ln()))),
    ("sin", Real(f64::sin)),
    ("cos", Real(f64::cos)),
    ("tan", Real(f64::tan)),
    ("cot", Real(|x| 1.0 / x.tan())),
    ("asin", Real(f64::asin)),
    ("acos", Real(f64::acos)),
    ("atan", Real(f64::atan)),
    ("acot", Real(|x| x.recip().atan())),
    ("atan", Reals(|y, x| float(y.atan2(x)))),
    ("atan2", Reals(|y, x| float(y.atan2(x)))),
    ("sinh", Real(f64::sinh)),
    ("cosh", Real(f64::cosh)),
    ("tanh", Real(f64::tanh)),
    ("asinh", Real(f64::asinh)),
    ("acosh", Real(f64::acosh)),
    ("atanh", Real(f64::atanh)),

    ("pi", Constant(|| float(consts::PI))),
    ("e", Constant(|| float(consts::E))),
    ("epsilon", Constant(|| float(f64::EPSILON))),
    ("inf", Constant(|| Ok(Number::Float(f64::INFINITY)))),
    ("infinite", Constant(|| Ok(Number::Float(f64::INFINITY)))),
    ("max_integer", Constant(|| Ok(Number::Integer(i64::MAX)))),
    ("min_integer", Constant(|| Ok(Number::Integer(i64::MIN)))),
    ("max_tagged_integer", Constant(|| Ok(Number::Integer((1 << 59) - 1)))),
    ("min_tagged_integer", Constant(|| Ok(Number::Integer(-1 << 59)))),
];

impl Function {
    pub fn all() -> impl Iterator<Item = Function> {
        (0..FUNCTIONS.len() as u8).map(Function)
    }

    pub fn named(name: &str, arity: u32) -> Option<Function> {
        static BY_NAME: LazyLock<FxHashMap<(&str, u32), Function>> =
            LazyLock::new(|| Function::all().map(|one| ((one.name(), one.arity() as u32), one)).collect());
        BY_NAME.get(&(name, arity)).copied()
    }

    pub fn name(self) -> &'static str {
        FUNCTIONS[usize::from(self.0)].0
    }

    #[inline]
    fn rule(self) -> Rule {
        FUNCTIONS[usize::from(self.0)].1
    }

    #[inline]
    pub fn arity(self) -> usize {
        match self.rule() {
            Constant(_) => 0,
            Unary(_) | Real(_) | Rounding(_) | Whole(_) => 1,
            Binary(_) | Reals(_) | Integers(..) | Lengthy(..) | Mixed(..) => 2,
        }
    }

    pub fn apply(self, arguments: &[Number]) -> Value {
        self.apply_paced(arguments, &mut brief_pace())
    }

    #[inline]
    pub fn apply_paced(self, arguments: &[Number], pace: Pace) -> Value {
        let value = self.compute(arguments, pace)?;
        if arguments.iter().chain([&value]).any(|number| matches!(number, Number::Big(_))) {
            // The work is in the shorter operand, or in a result that is longer than both.
            let (sizes, result) = (|| arguments.iter().map(Number::bits), value.bits());
            let hardest = sizes().min().unwrap_or(0).max(result.saturating_sub(sizes().sum()));
            if !pace(digit_work(hardest) + sizes().sum::<u64>() / 64) {
                return Err(Unfinished);
            }
        }
        Ok(value)
    }

    #[inline]
    fn compute(self, arguments: &[Number], pace: Pace) -> Value {
        let whole = |number: &Number| number.to_integer().ok_or(NeedsIntegers(self));
        match (self.rule(), arguments) {
            (
                Integers(on_small, _) | Lengthy(on_small, _) | Mixed(on_small, ..),
                &[Number::Integer(a), Number::Integer(b)],
            ) if let Some(value) = on_small(a, b) => Ok(Number::Integer(value)),
            (Mixed(.., rule), [a @ Number::Float(_), b] | [a, b @ Number::Float(_)])
            | (Reals(rule), [a, b]) => rule(a.to_float(), b.to_float()),
            (Integers(_, rule) | Mixed(_, rule, _), [a, b]) => rule(whole(a)?, whole(b)?),
            (Lengthy(_, rule), [a, b]) => rule(whole(a)?, whole(b)?, pace),
            (Binary(rule), [a, b]) => rule(a, b),
            (Unary(rule), [a]) => rule(a),
            (Real(rule), [a]) => float(rule(a.to_float())),
            (Rounding(rule), &[Number::Float(x)]) => match rule(x) {
                rounded if let Some(value) = rounded.to_i64() => Ok(Number::Integer(value)),
                rounded => BigInt::from_f64(rounded).map_or(Err(Undefined), integer),
            },
            (Rounding(_), [a]) => Ok(a.clone()),
            (Whole(rule), [a]) => rule(whole(a)?),
            (Constant(rule), []) => rule(),
            _ => Err(Undefined),
        }
    }
}

#[inline]
fn float(value: f64) -> Value {
    Number::float(value).ok_or(if value.is_nan() { Undefined } else { OutOfRange })
}

fn integer(value: BigInt) -> Value {
    if value.bits() > MAX_BITS { Err(TooLarge) } else { Ok(value.into()) }
}

fn count(value: Option<u64>) -> Value {
    value.map(|value| Number::Integer(value as i64)).ok_or(Undefined)
}

/// The number that lies further to this `side`. As in SWI-Prolog, a float wins a tie, and `nan` always loses.
fn extreme(side: Ordering, a: &Number, b: &Number) -> Value {
    let is_first = match a.compare(b) {
        Ordering::Equal => matches!(a, Number::Float(_)),
        order => order == side && !a.to_float().is_nan() || b.to_float().is_nan(),
    };
    Ok(if is_first { a } else { b }.clone())
}

fn is_negative(a: &Number) -> bool {
    if let Number::Big(n) = a { n.is_negative() } else { a.to_float() < 0.0 }
}

fn with_sign(a: &Number, negative: bool) -> Value {
    match a {
        _ if is_negative(a) == negative => Ok(a.clone()),
        Number::Integer(n) => Ok(n.checked_neg().map_or_else(|| (-BigInt::from(*n)).into(), Number::Integer)),
        Number::Big(n) => integer(-&**n),
        Number::Float(x) if x.is_nan() => Err(Undefined),
        Number::Float(x) => Ok(Number::Float(0.0 - x)),
    }
}

fn sign(a: &Number) -> Value {
    match a {
        Number::Float(x) => float(if *x == 0.0 { 0.0 } else { x.signum() }),
        _ => Ok(Number::Integer(a.compare(&Number::Integer(0)) as i64)),
    }
}

fn multiply(m: BigInt, n: BigInt) -> Value {
    if m.bits() + n.bits() > MAX_BITS + 1 { Err(TooLarge) } else { integer(m * n) }
}

fn divisor(n: BigInt) -> Result<BigInt, super::ArithmeticError> {
    if n.is_zero() { Err(DivisionByZero) } else { Ok(n) }
}

fn divide_floats(x: f64, y: f64) -> Value {
    if y == 0.0 { Err(DivisionByZero) } else { float(x / y) }
}

/// An integer where the division is exact, otherwise the nearest float.
fn divide(m: BigInt, n: BigInt) -> Value {
    let n = divisor(n)?;
    if m.is_multiple_of(&n) {
        return integer(m / n);
    }
    let (sign, m, n) = (if m.sign() == n.sign() { 1.0 } else { -1.0 }, m.abs(), n.abs());
    // The quotient is found in units of the float's last place, so that it is rounded only once.
    let in_units = |unit: i64| (&m << (-unit).max(0) as u64, &n << unit.max(0) as u64);
    let exponent = m.bits() as i64 - n.bits() as i64;
    let (above, below) = in_units(exponent);
    let unit = (exponent - i64::from(above < below) - 52).max(-1074);
    let (above, below) = in_units(unit);
    let (units, remainder) = above.div_rem(&below);
    let rounds_up = (remainder << 1u8) + u8::from(units.is_odd()) > below;
    let units = Number::from(units + u8::from(rounds_up)).to_float();
    float(sign * units * 2f64.powi((unit / 2) as i32) * 2f64.powi((unit - unit / 2) as i32))
}

fn small_power(base: i64, exponent: i64) -> Option<i64> {
    base.checked_pow(exponent.try_into().ok()?)
}

fn float_power(x: f64, y: f64) -> Value {
    if x == 0.0 && y < 0.0 { Err(DivisionByZero) } else { float(x.powf(y)) }
}

fn power(base: BigInt, exponent: BigInt) -> Value {
    if exponent.is_negative() && base.bits() != 1 {
        return float_power(Number::from(base).to_float(), Number::from(exponent).to_float());
    }
    if base.bits() <= 1 {
        let exponent = if exponent.is_zero() { 0 } else { 2 - u32::from(exponent.is_odd()) };
        return integer(base.pow(exponent));
    }
    match exponent.to_u32() {
        Some(exponent) if (base.bits() - 1) * u64::from(exponent) <= MAX_BITS => integer(base.pow(exponent)),
        _ => Err(TooLarge),
    }
}

/// To the right, if `places` is negative.
fn shift_left(m: BigInt, places: BigInt) -> Value {
    match places.magnitude().to_u64().unwrap_or(u64::MAX).min(MAX_BITS + 1) {
        distance if places.is_negative() => integer(m >> distance),
        distance => integer(m << distance),
    }
}
