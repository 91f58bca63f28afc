//! Integers of any size, with the two infinities that the ends of a domain may be.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use self::Int::*;
use crate::logic::Number;

/// The variants stand in rising order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Int {
    Inf,
    BigNegative(Arc<BigInt>),
    Small(i64),
    BigPositive(Arc<BigInt>),
    Sup,
}

pub const ZERO: Int = Small(0);
pub const ONE: Int = Small(1);

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Int {
        Int::of(value.into()).unwrap_or(ZERO)
    }
}

impl Int {
    /// `None` for a float.
    pub fn of(number: Number) -> Option<Int> {
        match number {
            Number::Integer(value) => Some(Small(value)),
            Number::Big(value) if value.is_negative() => Some(BigNegative(value)),
            Number::Big(value) => Some(BigPositive(value)),
            Number::Float(_) => None,
        }
    }

    /// `None` for an infinity.
    pub fn number(&self) -> Option<Number> {
        match self {
            Small(value) => Some(Number::Integer(*value)),
            BigNegative(value) | BigPositive(value) => Some(Number::Big(value.clone())),
            Inf | Sup => None,
        }
    }

    #[inline]
    pub fn small(&self) -> Option<i64> {
        if let Small(value) = self { Some(*value) } else { None }
    }

    #[inline]
    pub fn is_finite(&self) -> bool {
        !matches!(self, Inf | Sup)
    }

    #[inline]
    pub fn sign(&self) -> i64 {
        match self {
            Small(value) => value.signum(),
            Inf | BigNegative(_) => -1,
            Sup | BigPositive(_) => 1,
        }
    }

    /// Those of its magnitude. An infinity has none.
    pub fn bits(&self) -> u64 {
        match self {
            Small(value) => (u64::BITS - value.unsigned_abs().leading_zeros()).into(),
            BigNegative(value) | BigPositive(value) => value.bits(),
            Inf | Sup => 0,
        }
    }

    pub fn abs(&self) -> Int {
        if self.sign() < 0 { -self } else { self.clone() }
    }

    #[inline]
    pub fn plus(&self, step: i64) -> Int {
        self + &Small(step)
    }

    pub fn power_of_two(exponent: u64) -> Int {
        if exponent < 63 { Small(1 << exponent) } else { (BigInt::from(1) << exponent).into() }
    }

    fn infinity(sign: i64) -> Int {
        match sign {
            0 => ZERO,
            ..0 => Inf,
            _ => Sup,
        }
    }

    /// Of two finite integers.
    #[inline(never)]
    fn on_big(&self, other: &Int, operation: fn(&BigInt, &BigInt) -> BigInt) -> Int {
        let big = |value: &Int| match value {
            BigNegative(value) | BigPositive(value) => value.clone(),
            _ => Arc::new(value.small().unwrap_or(0).into()),
        };
        operation(&big(self), &big(other)).into()
    }

    /// The divisor is not 0. An infinite one gives the limit.
    #[inline]
    pub fn div_floor(&self, divisor: &Int) -> Int {
        match (self, divisor) {
            (_, Small(1)) => self.clone(),
            (Small(a), Small(b)) if *a != i64::MIN && *b != 0 => Small(Integer::div_floor(a, b)),
            (Inf | Sup, _) => Int::infinity(self.sign() * divisor.sign()),
            (_, Inf | Sup | Small(0)) => Small((self.sign() * divisor.sign()).min(0)),
            _ => self.on_big(divisor, Integer::div_floor),
        }
    }

    pub fn div_ceil(&self, divisor: &Int) -> Int {
        -&(-self).div_floor(divisor)
    }

    pub fn div_truncated(&self, divisor: &Int) -> Int {
        if self.sign() == divisor.sign() { self.div_floor(divisor) } else { self.div_ceil(divisor) }
    }

    pub fn div_exact(&self, divisor: &Int) -> Option<Int> {
        Some(self.div_floor(divisor)).filter(|quotient| quotient * divisor == *self)
    }

    /// Some common divisor: the greatest, unless that would take long to find.
    pub fn common_divisor(&self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) if *a != i64::MIN && *b != i64::MIN => Small(a.gcd(b)),
            _ if self.bits().max(other.bits()) > 1 << 10 => ONE,
            _ => self.on_big(other, Integer::gcd),
        }
    }

    pub fn pow(&self, exponent: u32) -> Int {
        match self.small().and_then(|base| base.checked_pow(exponent)) {
            Some(power) => Small(power),
            None => self.number().and_then(|base| base.to_integer()).unwrap_or_default().pow(exponent).into(),
        }
    }
}

/// Opposite infinities are never added.
impl Add for &Int {
    type Output = Int;

    #[inline]
    fn add(self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) if let Some(sum) = a.checked_add(*b) => Small(sum),
            (Inf | Sup, _) | (_, Small(0)) => self.clone(),
            (_, Inf | Sup) | (Small(0), _) => other.clone(),
            _ => self.on_big(other, |a, b| a + b),
        }
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        match self {
            Small(value) if let Some(negated) = value.checked_neg() => Small(negated),
            Inf => Sup,
            Sup => Inf,
            _ => ZERO.on_big(self, |a, b| a - b),
        }
    }
}

impl Sub for &Int {
    type Output = Int;

    #[inline]
    fn sub(self, other: &Int) -> Int {
        self + &-other
    }
}

/// Zero times an infinity is zero.
impl Mul for &Int {
    type Output = Int;

    #[inline]
    fn mul(self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) if let Some(product) = a.checked_mul(*b) => Small(product),
            (Inf | Sup, _) | (_, Inf | Sup) => Int::infinity(self.sign() * other.sign()),
            (Small(1), same) | (same, Small(1)) => same.clone(),
            _ => self.on_big(other, |a, b| a * b),
        }
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number() {
            Some(number) => number.fmt(f),
            None => f.write_str(if *self == Inf { "inf" } else { "sup" }),
        }
    }
}
