//! Numbers: integers of any size, and floats.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use num_traits::{FromPrimitive, ToPrimitive};

/// The longest integer, in decimal digits. Past it, one operation could outlast any time limit.
pub const MAX_DIGITS: usize = 1_000_000;

/// A number in its one canonical form: `Big` never holds what fits `Integer`, and a `Float` is never `-0.0`.
/// Only the functions `inf` and `nan` give a float that is not finite.
#[derive(Clone, Debug)]
pub enum Number {
    Integer(i64),
    Big(Arc<BigInt>),
    Float(f64),
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Self {
        value.to_i64().map_or_else(|| Number::Big(Arc::new(value)), Number::Integer)
    }
}

impl Number {
    pub fn float(value: f64) -> Option<Number> {
        // Adding zero turns -0.0 into 0.0, so that equal floats are one term.
        value.is_finite().then_some(Number::Float(value + 0.0))
    }

    pub fn to_small(&self) -> Option<i64> {
        if let Number::Integer(value) = self { Some(*value) } else { None }
    }

    pub fn to_integer(&self) -> Option<BigInt> {
        match self {
            Number::Integer(value) => Some(BigInt::from(*value)),
            Number::Big(value) => Some(BigInt::clone(value)),
            Number::Float(_) => None,
        }
    }

    pub fn to_float(&self) -> f64 {
        match self {
            Number::Integer(value) => *value as f64,
            Number::Big(value) => value.to_f64().unwrap_or(f64::INFINITY),
            Number::Float(value) => *value,
        }
    }

    pub fn bits(&self) -> u64 {
        if let Number::Big(value) = self { value.bits() } else { 64 }
    }

    /// Compares values exactly, also between an integer and a float. `nan` comes before all others.
    pub fn compare(&self, other: &Number) -> Ordering {
        match (self, other) {
            (Number::Integer(a), Number::Integer(b)) => a.cmp(b),
            (Number::Float(a), Number::Float(b)) => b.is_nan().cmp(&a.is_nan()).then(a.total_cmp(b)),
            (Number::Float(_), _) => other.compare(self).reverse(),
            (_, Number::Float(b)) if !b.is_finite() => Number::Float(0.0).compare(other),
            (Number::Integer(a), Number::Float(b)) if a.unsigned_abs() < 1 << 53 => (*a as f64).total_cmp(b),
            (_, Number::Float(b)) => {
                let fraction = if b.fract() == 0.0 { Ordering::Equal } else { Ordering::Less };
                self.to_integer().cmp(&BigInt::from_f64(b.floor())).then(fraction)
            }
            (Number::Big(a), Number::Big(b)) => a.cmp(b),
            (Number::Big(a), Number::Integer(_)) => a.sign().cmp(&Sign::NoSign),
            (Number::Integer(_), Number::Big(b)) => Sign::NoSign.cmp(&b.sign()),
        }
    }
}

/// Identity as terms: `1` and `1.0` differ.
impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other) && self.compare(other).is_eq()
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Number::Integer(value) => value.hash(state),
            Number::Big(value) => value.hash(state),
            Number::Float(value) => value.to_bits().hash(state),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Number::Integer(value) => value.fmt(f),
            Number::Big(value) => value.fmt(f),
            Number::Float(value) if value.is_nan() => f.write_str("1.5NaN"),
            Number::Float(value) if value.is_infinite() => write!(f, "{:?}Inf", value.signum()),
            Number::Float(value) => {
                let text = format!("{value:?}");
                // Prolog reads `1.0e20` but not `1e20`.
                f.write_str(&if text.contains('.') { text } else { text.replace('e', ".0e") })
            }
        }
    }
}
