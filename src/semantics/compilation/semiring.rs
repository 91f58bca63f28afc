//! Algebraic model counting: the sum, over the worlds of a diagram, of the product of their weights.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::{Bdd, Compiled};
use crate::host::{Meter, Stop};

pub trait Semiring: Clone {
    /// The element for a number from 0 to 1.
    fn of(weight: f64) -> Self;
    fn plus(self, other: Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn bytes(&self) -> usize;
}

/// `mantissa × 2^exponent`, which no product makes too small to hold. The mantissa is 0, or from 1 up to 2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Probability {
    mantissa: f64,
    exponent: i64,
}

impl Probability {
    fn scaled(value: f64, exponent: i64) -> Probability {
        if value == 0.0 {
            return Probability { mantissa: 0.0, exponent: 0 };
        }
        let (value, exponent) =
            if value.is_subnormal() { (value * 2_f64.powi(64), exponent - 64) } else { (value, exponent) };
        let mantissa = f64::from_bits(value.to_bits() & ((1 << 52) - 1) | 1_f64.to_bits());
        Probability { mantissa, exponent: exponent + (value.to_bits() >> 52) as i64 - 1023 }
    }

    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    /// `given` is not zero.
    pub fn over(self, given: Probability) -> Probability {
        Probability::scaled(self.mantissa / given.mantissa, self.exponent - given.exponent)
    }

    /// The nearest float, which may be 0.
    pub fn to_float(self) -> f64 {
        let half = self.exponent.clamp(-2000, 2000) as i32 / 2;
        self.mantissa * 2_f64.powi(half) * 2_f64.powi(self.exponent.clamp(-2000, 2000) as i32 - half)
    }

    pub fn log10(self) -> f64 {
        self.mantissa.log10() + self.exponent as f64 * std::f64::consts::LOG10_2
    }
}

impl Semiring for Probability {
    fn of(weight: f64) -> Probability {
        Probability::scaled(weight, 0)
    }

    fn plus(self, other: Probability) -> Probability {
        let is_larger = other.is_zero() || !self.is_zero() && self.exponent >= other.exponent;
        let (large, small) = if is_larger { (self, other) } else { (other, self) };
        let shift = (large.exponent - small.exponent).clamp(0, 1000) as u64;
        Probability::scaled(
            large.mantissa + small.mantissa * f64::from_bits((1023 - shift) << 52),
            large.exponent,
        )
    }

    fn times(&self, other: &Probability) -> Probability {
        Probability::scaled(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }

    fn bytes(&self) -> usize {
        size_of::<Probability>()
    }
}

/// `numerator / 2^exponent`, exactly. If each atom is true in half of the worlds, that is the share of the models.
#[derive(Clone)]
pub struct Dyadic {
    numerator: BigUint,
    exponent: usize,
}

impl Dyadic {
    /// This share of the interpretations of so many atoms.
    pub fn of_interpretations(self, atoms: usize) -> BigUint {
        (self.numerator << atoms) >> self.exponent
    }
}

impl Semiring for Dyadic {
    fn of(mut weight: f64) -> Dyadic {
        let mut exponent = 0;
        while weight.fract() != 0.0 {
            (weight, exponent) = (weight * 2.0, exponent + 1);
        }
        Dyadic { numerator: BigUint::from(weight as u64), exponent }
    }

    fn plus(self, other: Dyadic) -> Dyadic {
        let exponent = self.exponent.max(other.exponent);
        let aligned = |part: Dyadic| part.numerator << (exponent - part.exponent);
        Dyadic { numerator: aligned(self) + aligned(other), exponent }
    }

    fn times(&self, other: &Dyadic) -> Dyadic {
        Dyadic { numerator: &self.numerator * &other.numerator, exponent: self.exponent + other.exponent }
    }

    fn bytes(&self) -> usize {
        size_of::<Dyadic>() + self.numerator.bits() as usize / 8
    }
}

impl Compiled {
    /// The weight of the worlds in which each of `roots` holds. At each level the two weights, of false and of true, add
    /// up to 1, so a level that a path skips needs no smoothing. A negation is evaluated on its own, since subtracting
    /// would lose digits.
    pub fn weigh<S: Semiring>(&self, roots: &[Bdd], meter: &mut Meter) -> Result<Vec<S>, Stop> {
        let Compiled { diagram, weights, .. } = self;
        let size = roots.iter().map(|root| root.0 + 1).fold(2, u32::max);
        let mut uses = vec![0_u32; size as usize];
        roots.iter().for_each(|root| uses[root.0 as usize] += 1);
        for function in (2..size).rev().map(Bdd) {
            if uses[function.0 as usize] > 0 {
                for part in diagram.cofactors(function, diagram.level(function)) {
                    uses[part.0 as usize] += 1;
                }
            }
        }
        // A value is dropped after its last use, since a count may have a million digits.
        let mut values = FxHashMap::from_iter([(Bdd::TRUE, S::of(1.0)), (Bdd::FALSE, S::of(0.0))]);
        let mut held = meter.bytes + uses.len() * 4;
        for function in (2..size).map(Bdd) {
            if uses[function.0 as usize] == 0 {
                continue;
            }
            let level = diagram.level(function);
            let [low, high] = [0, 1].map(|side| {
                let part = diagram.cofactors(function, level)[side];
                let product = values[&part].times(&S::of(weights[level as usize][side]));
                uses[part.0 as usize] -= 1;
                if uses[part.0 as usize] == 0 {
                    held = held.saturating_sub(values.remove(&part).map_or(0, |value| 2 * value.bytes()));
                }
                product
            });
            let value = low.plus(high);
            held += 2 * value.bytes();
            meter.spend_holding(1 + value.bytes() / 256, || held)?;
            values.insert(function, value);
        }
        Ok(roots.iter().map(|root| values[root].clone()).collect())
    }
}
