//! The functions that are not linear: `z = x * y`, `z = x mod y` and the rest.
//!
//! Products, `abs`, `min` and `max` have rules of their own. Each of the others only says what interval its values lie in,
//! given intervals for its arguments. The bounds of the arguments then follow by bisection (box consistency).

use smallvec::smallvec;

use self::Operation::*;
use super::domain::{Domain, Interval};
use super::int::{Int, ONE, ZERO};
use super::linear::{FALSE, Sum, TRUE};
use super::solver::{Change, Failed, Kind, Propagator, Solver, Step};
use crate::logic::Number;
use crate::logic::arithmetic::Function;
use crate::logic::heap::Cell;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operation {
    Times,
    Quotient,
    Div,
    Mod,
    Rem,
    Power,
    Abs,
    Min,
    Max,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
    Not,
    Msb,
    Lsb,
    Popcount,
}

/// In the order of the variants. A function of one argument is given 0 as its second.
#[rustfmt::skip]
const OPERATIONS: [(Operation, &str, u32); 18] = [
    (Times, "*", 2), (Quotient, "//", 2), (Div, "div", 2), (Mod, "mod", 2), (Rem, "rem", 2), (Power, "^", 2),
    (Abs, "abs", 1), (Min, "min", 2), (Max, "max", 2), (ShiftLeft, "<<", 2), (ShiftRight, ">>", 2), (And, "/\\", 2),
    (Or, "\\/", 2), (Xor, "xor", 2), (Not, "\\", 1), (Msb, "msb", 1), (Lsb, "lsb", 1), (Popcount, "popcount", 1),
];

/// A power that is longer than this, and than the bounds of its result, is only known to be so long.
const LONGEST_POWER: u64 = 1 << 12;
/// Longer bounds than this are not computed with.
const LONGEST_BOUND: u64 = 1 << 16;

const EVERYTHING: Interval = (Int::Inf, Int::Sup);
const NOTHING: Interval = (Int::Sup, Int::Inf);

/// Whether `is` gives this function of integers the value that a constraint does, wherever it gives one.
pub fn is_integer_function(name: &str, arity: u32) -> bool {
    matches!((name, arity), ("+" | "-", 2) | ("-", 1))
        || Operation::named(name, arity).is_some_and(|own| name != "/" && own != Power)
}

fn hull(a: Interval, b: Interval) -> Interval {
    (a.0.min(b.0), a.1.max(b.1))
}

fn negated((low, high): &Interval) -> Interval {
    (-high, -low)
}

fn at_least((low, high): &Interval, least: i64) -> Option<Interval> {
    (*high >= Int::Small(least)).then(|| (low.clone().max(Int::Small(least)), high.clone()))
}

/// The range of a function that is monotone in each argument.
fn corners(x: &Interval, y: &Interval, function: impl Fn(&Int, &Int) -> Int) -> Interval {
    let side = |x| {
        let (a, b) = (function(x, &y.0), function(x, &y.1));
        if a <= b { (a, b) } else { (b, a) }
    };
    hull(side(&x.0), side(&x.1))
}

/// Joins what `part` gives for the positive divisors with what it gives for the negative ones, with both signs changed.
fn by_sign(
    x: &Interval,
    divisor: &Interval,
    part: impl Fn(&Interval, &Interval, bool) -> Interval,
) -> Interval {
    let positive = at_least(divisor, 1).map_or(NOTHING, |divisor| part(x, &divisor, false));
    at_least(&negated(divisor), 1)
        .map_or(positive.clone(), |divisor| hull(positive, part(&negated(x), &divisor, true)))
}

/// The range of `x mod y`, for a positive `y`.
fn residues(x: &Interval, y: &Interval) -> Interval {
    let (least, most) = corners(x, y, Int::div_floor);
    if least == most && least.is_finite() {
        let (low, high) = corners(&(least, most), y, |a, b| a * b);
        return ((&x.0 - &high).max(ZERO), (&x.1 - &low).min(y.1.plus(-1)));
    }
    (ZERO, if x.0 >= ZERO { y.1.plus(-1).min(x.1.clone()) } else { y.1.plus(-1) })
}

/// The range of `x ^ y`, where neither is negative.
fn natural_powers(x: &Interval, y: &Interval, longest: u64) -> Interval {
    let power = |base: &Int, exponent: &Int| match exponent.small().and_then(|own| u32::try_from(own).ok()) {
        Some(0) => Some(ONE),
        _ if *base <= ONE => Some(base.clone()),
        Some(exponent) if base.is_finite() && (base.bits() - 1) * u64::from(exponent) <= longest => {
            Some(base.pow(exponent))
        }
        _ => None,
    };
    let least =
        power(&x.0, if x.0 == ZERO { &y.1 } else { &y.0 }).unwrap_or_else(|| Int::power_of_two(longest));
    (least, power(&x.1, if x.1 == ZERO { &y.0 } else { &y.1 }).unwrap_or(Int::Sup))
}

fn powers(x: &Interval, y: &Interval, longest: u64) -> Interval {
    let of_magnitudes = |x: Option<Interval>| {
        let Some(x) = x else { return NOTHING };
        let natural = at_least(y, 0).map_or(NOTHING, |y| natural_powers(&x, &y, longest));
        if y.0 < ZERO && x.0 <= ONE && ONE <= x.1 { hull(natural, (ONE, ONE)) } else { natural }
    };
    let even = of_magnitudes(at_least(&negated(x), 1));
    let of_negative = match y.0 == y.1 {
        true if y.0.div_exact(&Int::Small(2)).is_some() => even,
        true => negated(&even),
        false => hull(negated(&even), even),
    };
    hull(of_magnitudes(at_least(x, 0)), of_negative)
}

impl Operation {
    pub fn named(name: &str, arity: u32) -> Option<Operation> {
        let name = if name == "/" { "//" } else { name };
        OPERATIONS.iter().find(|own| own.2 == arity && own.1 == name).map(|own| own.0)
    }

    fn divides(self) -> bool {
        matches!(self, Quotient | Div | Mod | Rem)
    }

    /// An interval that holds every value of the function on these.
    fn range(self, x: &Interval, y: &Interval, longest: u64) -> Interval {
        let flipped = |range: Interval, is_flipped| if is_flipped { negated(&range) } else { range };
        let shifted = |operation: Operation| {
            operation.range(x, &natural_powers(&(Int::Small(2), Int::Small(2)), y, longest), longest)
        };
        match self {
            Times => corners(x, y, |a, b| a * b),
            Quotient => by_sign(x, y, |x, y, _| corners(x, y, Int::div_truncated)),
            Div => by_sign(x, y, |x, y, _| corners(x, y, Int::div_floor)),
            Mod => by_sign(x, y, |x, y, is_flipped| flipped(residues(x, y), is_flipped)),
            Rem => by_sign(x, y, |x, y, is_flipped| {
                let of = |x: Option<Interval>| x.map_or(NOTHING, |x| residues(&x, y));
                flipped(hull(of(at_least(x, 0)), negated(&of(at_least(&negated(x), 1)))), is_flipped)
            }),
            Power => powers(x, y, longest),
            ShiftLeft if y.0 >= ZERO => shifted(Times),
            ShiftRight if y.0 >= ZERO => shifted(Div),
            Not => ((-&x.1).plus(-1), (-&x.0).plus(-1)),
            And if x.0 >= ZERO && y.0 >= ZERO => (ZERO, x.1.clone().min(y.1.clone())),
            Or | Xor if x.0 >= ZERO && y.0 >= ZERO && x.1.is_finite() && y.1.is_finite() => {
                (ZERO, Int::power_of_two(x.1.bits().max(y.1.bits())).plus(-1))
            }
            Msb | Lsb | Popcount if x.1.is_finite() => (ZERO, Int::Small(x.1.bits() as i64)),
            _ => EVERYTHING,
        }
    }
}

impl Solver<'_> {
    #[inline]
    pub fn product(&mut self, a: &Int, b: &Int) -> Result<Int, Failed> {
        self.heap.fuel -= 1;
        match (a, b) {
            (Int::Small(_), Int::Small(_)) => Ok(a * b),
            _ => self.evaluate(Times, a, b)?.ok_or(Failed),
        }
    }

    /// `None` where the function is undefined.
    pub fn evaluate(&mut self, operation: Operation, a: &Int, b: &Int) -> Result<Option<Int>, Failed> {
        let (_, name, arity) = OPERATIONS[operation as usize];
        match operation {
            _ if operation.divides() && *b == ZERO => return Ok(None),
            Power if *b < ZERO => {
                return Ok(
                    (a.abs() == ONE).then(|| powers(&(a.clone(), a.clone()), &(b.clone(), b.clone()), 0).0)
                );
            }
            Msb | Lsb | Popcount if *a < Int::Small((operation != Popcount).into()) => return Ok(None),
            Times if a.bits() + b.bits() < 64 => return Ok(Some(a * b)),
            _ => {}
        }
        let Some(function) = Function::named(name, arity) else { return Ok(None) };
        let numbers = [a, b].map(|value| value.number().unwrap_or(Number::Integer(0)));
        let value = self.attempt(|call| call.apply(function, &numbers[..arity as usize]))?;
        self.spend(value.bits() as usize / 64, 0)?;
        Ok(Int::of(value))
    }

    /// Whether the function is defined on all that is left of its arguments.
    pub fn is_total(&self, operation: Operation, x: Cell, y: Cell) -> bool {
        match operation {
            Power => self.range(y).0 >= ZERO,
            Msb | Lsb | Popcount => self.range(x).0 > ZERO,
            _ => !operation.divides() || !self.contains(y, &ZERO),
        }
    }

    /// Where `is_defined` is false, `z` is 0.
    pub fn post_function(&mut self, operation: Operation, [x, y, z]: [Cell; 3], is_defined: Cell) {
        let change = if matches!(operation, Times | Min | Max) { Change::Bounds } else { Change::Any };
        self.watching(Kind::Function, &[x, y, z, is_defined, Cell::count(operation as usize)], change);
    }

    pub fn run_function(&mut self, propagator: Propagator) -> Step {
        let [x, y, z, is_defined, operation] = [0, 1, 2, 3, 4].map(|place| self.part(propagator, place));
        let operation = OPERATIONS[operation.as_count()].0;
        self.spend(10, 0)?;
        let divides_by_zero = operation.divides() && y == Cell::count(0);
        if let (Some(a), Some(b)) = (self.int(x).or(divides_by_zero.then_some(ZERO)), self.int(y)) {
            let value = self.evaluate(operation, &a, &b)?;
            self.entail(propagator)?;
            self.decide(is_defined, value.is_some())?;
            return self.assign(z, &value.unwrap_or(ZERO));
        } else if is_defined == FALSE && operation.divides() {
            return self.assign(y, &ZERO);
        } else if is_defined != TRUE && !self.is_total(operation, x, y) {
            return Ok(());
        }
        self.decide(is_defined, true)?;
        match operation {
            Times if x == y => self.run_box(propagator, Power, [x, Cell::count(2), z]),
            Quotient | Div | Mod | Rem if x == y => {
                self.entail(propagator)?;
                self.remove(y, 0)?;
                self.assign(z, if matches!(operation, Mod | Rem) { &ZERO } else { &ONE })
            }
            Times => self.run_times(propagator, [x, y, z]),
            Abs => {
                let (own, naturals) = (self.domain(x), Domain::between(ZERO, Int::Sup));
                self.intersect(z, &own.union(&own.negated()).intersection(&naturals))?;
                let magnitudes = self.domain(z);
                self.intersect(x, &magnitudes.union(&magnitudes.negated()))?;
                if z.is_variable() { Ok(()) } else { self.entail(propagator) }
            }
            Min | Max => self.run_extremum(propagator, operation == Max, [x, y, z]),
            _ => self.run_box(propagator, operation, [x, y, z]),
        }
    }

    fn run_times(&mut self, propagator: Propagator, [x, y, z]: [Cell; 3]) -> Step {
        if let Some(term) = self.int(x).map(|a| (a, y)).or_else(|| Some((self.int(y)?, x))) {
            self.replace(propagator)?;
            return self.post_linear(
                Kind::Equal,
                Sum { terms: smallvec![term, (Int::Small(-1), z)], constant: ZERO },
                TRUE,
            );
        }
        let (xs, ys) = (self.range(x), self.range(y));
        if [&xs.0, &xs.1, &ys.0, &ys.1].iter().any(|bound| bound.bits() > LONGEST_BOUND) {
            return Ok(());
        }
        let (low, high) = Times.range(&xs, &ys, 0);
        self.narrow(z, &low, &high)?;
        let may_be_zero = self.contains(z, &ZERO);
        for (factor, other) in [(x, y), (y, x)] {
            if !may_be_zero {
                self.remove(factor, 0)?;
            } else if self.contains(other, &ZERO) {
                continue;
            }
            let (low, high) = by_sign(&self.range(z), &self.range(other), |z, y, _| {
                (
                    z.0.div_ceil(if z.0 < ZERO { &y.0 } else { &y.1 }),
                    z.1.div_floor(if z.1 < ZERO { &y.1 } else { &y.0 }),
                )
            });
            self.narrow(factor, &low, &high)?;
        }
        Ok(())
    }

    fn run_extremum(&mut self, propagator: Propagator, is_max: bool, [x, y, z]: [Cell; 3]) -> Step {
        // A minimum is a maximum with every sign changed.
        let facing = |range: Interval| if is_max { range } else { negated(&range) };
        let [xs, ys, zs] = [x, y, z].map(|own| facing(self.range(own)));
        for (winner, wins, loser, loses) in [(x, &xs, y, &ys), (y, &ys, x, &xs)] {
            if winner == loser || loses.1 <= wins.0 || loses.1 < zs.0 {
                self.entail(propagator)?;
                return self.equate(z, winner);
            }
        }
        let (low, high) = facing((xs.0.max(ys.0), xs.1.max(ys.1)));
        self.narrow(z, &low, &high)?;
        let (low, high) = facing((Int::Inf, zs.1));
        self.narrow(x, &low, &high)?;
        self.narrow(y, &low, &high)
    }

    fn run_box(&mut self, propagator: Propagator, operation: Operation, [x, y, z]: [Cell; 3]) -> Step {
        if operation.divides() {
            self.remove(y, 0)?;
        }
        let [xs, ys, zs] = [x, y, z].map(|own| self.range(own));
        let bits = [&xs, &ys, &zs].iter().map(|own| own.0.bits().max(own.1.bits())).sum::<u64>() + 2;
        if bits > LONGEST_BOUND {
            return Ok(());
        }
        let longest = LONGEST_POWER.max(zs.0.bits().max(zs.1.bits()) + 1);
        let (low, high) = operation.range(&xs, &ys, longest);
        self.narrow(z, &low, &high)?;
        let results = self.domain(z);
        let is_hopeless = |x: &Interval, y: &Interval| {
            let (low, high) = operation.range(x, y, longest);
            !results.overlaps(&low, &high)
        };
        if low == high && self.is_total(operation, x, y) {
            return self.entail(propagator);
        }
        self.shave(x, bits, &|part| is_hopeless(part, &ys))?;
        let xs = self.range(x);
        self.shave(y, bits, &|part| is_hopeless(&xs, part))?;
        // An even power has roots of both signs, with a gap between them.
        if operation == Power && xs.0 < ZERO && ZERO < xs.1 && is_hopeless(&(ZERO, ZERO), &ys) {
            let above = self.first_hope(&(ZERO, xs.1), bits, &|part| is_hopeless(part, &ys))?;
            let below = self.first_hope(&(ZERO, -&xs.0), bits, &|part| is_hopeless(&negated(part), &ys))?;
            self.exclude(x, &(-&below).plus(1), &above.plus(-1))?;
        }
        Ok(())
    }

    /// Cuts from each end of a domain the longest part that is hopeless.
    fn shave(&mut self, x: Cell, bits: u64, is_hopeless: &dyn Fn(&Interval) -> bool) -> Step {
        if !self.value(x).is_variable() {
            return Ok(());
        }
        let range = self.range(x);
        let low = self.first_hope(&range, bits, is_hopeless)?;
        let high = -&self.first_hope(&negated(&range), bits, &|part| is_hopeless(&negated(part)))?;
        self.narrow(x, &low, &high)
    }

    /// The first value that ends no hopeless prefix of the interval. An infinite end is only probed so many `bits` out.
    fn first_hope(
        &mut self,
        (min, max): &Interval,
        bits: u64,
        is_hopeless: &dyn Fn(&Interval) -> bool,
    ) -> Result<Int, Failed> {
        let far = |sign| &Int::power_of_two(bits) * &Int::Small(sign);
        let mut hopeless = if min.is_finite() { min.clone() } else { far(-1) };
        if !is_hopeless(&(min.clone(), hopeless.clone())) {
            return Ok(min.clone());
        }
        let (end, mut stride, mut is_growing) =
            (if max.is_finite() { max.clone() } else { far(1) }, ONE, min.is_finite());
        if !is_growing {
            stride = far(1);
        }
        // The stride doubles until it overshoots, and is halved from then on.
        while stride > ZERO {
            self.spend(10 + (bits * bits.isqrt() / 512) as usize, 0)?;
            let next = &hopeless + &stride;
            match next <= end && is_hopeless(&(min.clone(), next.clone())) {
                true => hopeless = next,
                false => is_growing = false,
            }
            stride = if is_growing { &stride + &stride } else { stride.div_floor(&Int::Small(2)) };
        }
        Ok(hopeless.plus(1))
    }
}
