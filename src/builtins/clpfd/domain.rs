//! Sets of integers, as values to compute with. [`store`](super::store) keeps those of the variables.

use std::fmt;

use smallvec::SmallVec;

use super::int::{Int, ONE, ZERO};

/// Both ends belong to it.
pub type Interval = (Int, Int);

/// Intervals in rising order. None is empty, and no two touch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Domain(pub SmallVec<[Interval; 2]>);

impl Domain {
    pub fn between(low: Int, high: Int) -> Domain {
        let mut domain = Domain::default();
        domain.push(low, high);
        domain
    }

    pub fn all() -> Domain {
        Domain::between(Int::Inf, Int::Sup)
    }

    pub fn single(value: Int) -> Domain {
        Domain::between(value.clone(), value)
    }

    /// The intervals may come in any order, overlap or be empty.
    pub fn union_of(mut intervals: Vec<Interval>) -> Domain {
        intervals.sort_unstable();
        let mut domain = Domain::default();
        intervals.into_iter().for_each(|(low, high)| domain.push(low, high));
        domain
    }

    /// Adds an interval that begins no lower than the last.
    #[inline]
    pub fn push(&mut self, low: Int, high: Int) {
        match self.0.last_mut() {
            _ if low > high || low == Int::Sup || high == Int::Inf => {}
            Some(last) if low <= last.1.plus(1) => last.1 = high.max(last.1.clone()),
            _ => self.0.push((low, high)),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn min(&self) -> &Int {
        self.0.first().map_or(&Int::Sup, |first| &first.0)
    }

    pub fn max(&self) -> &Int {
        self.0.last().map_or(&Int::Inf, |last| &last.1)
    }

    pub fn size(&self) -> Int {
        self.0.iter().fold(ZERO, |size, (low, high)| &size + &(&(high - low) + &ONE))
    }

    pub fn overlaps(&self, low: &Int, high: &Int) -> bool {
        self.0
            .get(self.0.partition_point(|own| own.1 < *low))
            .is_some_and(|own| own.0 <= *high && low <= high)
    }

    pub fn intersection(&self, other: &Domain) -> Domain {
        let (mut common, mut left, mut right) = (Domain::default(), &self.0[..], &other.0[..]);
        while let ([a, after_a @ ..], [b, after_b @ ..]) = (left, right) {
            let (low, high) = ((&a.0).max(&b.0), (&a.1).min(&b.1));
            if low <= high {
                common.0.push((low.clone(), high.clone()));
            }
            if a.1 < b.1 { left = after_a } else { right = after_b }
        }
        common
    }

    pub fn complement(&self) -> Domain {
        let (mut others, mut from) = (Domain::default(), Int::Inf);
        for (low, high) in &self.0 {
            others.push(std::mem::replace(&mut from, high.plus(1)), low.plus(-1));
        }
        others.push(from, Int::Sup);
        others
    }

    pub fn union(&self, other: &Domain) -> Domain {
        Domain::union_of(self.0.iter().chain(&other.0).cloned().collect())
    }

    pub fn negated(&self) -> Domain {
        Domain(self.0.iter().rev().map(|(low, high)| (-high, -low)).collect())
    }

    /// For each interval, the integers that lie between the values of `(factor * x + offset) / divisor` at its ends.
    pub fn image(&self, factor: &Int, offset: &Int, divisor: &Int) -> Domain {
        let mut image = Domain::default();
        let mut add = |from: &Int, to: &Int| {
            image.push(
                (&(factor * from) + offset).div_ceil(divisor),
                (&(factor * to) + offset).div_floor(divisor),
            )
        };
        match factor.sign() == divisor.sign() {
            true => self.0.iter().for_each(|(low, high)| add(low, high)),
            false => self.0.iter().rev().for_each(|(low, high)| add(high, low)),
        }
        image
    }
}

/// As `in` takes it: `1..3\/5`.
impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (place, (low, high)) in self.0.iter().enumerate() {
            let gap = |value: &Int| if value.is_finite() && value.sign() < 0 { " " } else { "" };
            if place > 0 {
                write!(f, "\\/{}", gap(low))?;
            }
            if low == high { write!(f, "{low}")? } else { write!(f, "{low}..{}{high}", gap(high))? }
        }
        Ok(())
    }
}
