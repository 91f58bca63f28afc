//! Linear constraints, plain or reified: a sum of multiples of variables, compared with zero.
//!
//! They keep the bounds consistent. An equation of two variables also passes on holes, and a disequation waits until one
//! variable is left.

use smallvec::SmallVec;

use super::domain::Domain;
use super::int::{Int, ONE, ZERO};
use super::solver::{Change, Failed, Kind, Propagator, Solver, Step, require};
use super::store::Mask;
use crate::logic::heap::Cell;

pub(super) const FALSE: Cell = Cell::count(0);
pub(super) const TRUE: Cell = Cell::count(1);

/// The parts of a propagator. After these stand a coefficient and a variable for each term.
const TRUTH: usize = 0;
const CONSTANT: usize = 1;
const TERMS: usize = 2;

pub(super) type Summands = SmallVec<[(Int, Cell); 4]>;

/// Its variables need not have domains yet.
pub(super) struct Sum {
    pub terms: Summands,
    pub constant: Int,
}

/// What the domains say of a sum.
struct Survey {
    low: i64,
    high: i64,
    /// The constant, and the terms that have their values.
    known: i64,
    /// The most by which one term can vary.
    widest: i64,
    open: usize,
    /// The places of the last two terms that are open.
    last: [usize; 2],
}

/// Which bounds of a sum are yet to be imposed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Demand {
    Nothing,
    Zero,
    AtMostZero,
    Positive,
}

impl Sum {
    pub fn negate(&mut self) {
        self.terms.iter_mut().for_each(|term| term.0 = -&term.0);
        self.constant = -&self.constant;
    }
}

impl Solver<'_> {
    /// Moves values into the constant, and gives each variable one term.
    pub fn normalise(&mut self, sum: &mut Sum) -> Step {
        for (coefficient, x) in &mut sum.terms {
            *x = self.value(*x).shared();
            if let Some(value) = self.int(*x) {
                sum.constant = &sum.constant + &(&*coefficient * &value);
            }
        }
        sum.terms.retain(|term| term.1.is_variable());
        if sum.terms.len() > 1 {
            sum.terms.sort_unstable_by_key(|term| term.1);
            sum.terms.dedup_by(|next, kept| {
                if next.1 == kept.1 {
                    kept.0 = &kept.0 + &next.0;
                }
                next.1 == kept.1
            });
        }
        for term in sum.terms.iter().filter(|term| term.0 == ZERO) {
            self.operand(term.1)?;
        }
        sum.terms.retain(|term| term.0 != ZERO);
        self.spend(sum.terms.len(), 0)
    }

    /// `truth` says whether the sum is equal to zero, unequal to it, or at most zero.
    pub fn post_linear(&mut self, mut kind: Kind, mut sum: Sum, truth: Cell) -> Step {
        self.normalise(&mut sum)?;
        let mut truth = self.value(truth);
        if truth == FALSE {
            truth = TRUE;
            match kind {
                Kind::AtMost => {
                    sum.negate();
                    sum.constant = sum.constant.plus(1);
                }
                Kind::Unequal => kind = Kind::Equal,
                _ => kind = Kind::Unequal,
            }
        }
        let divisor = sum
            .terms
            .iter()
            .fold(ZERO, |all, term| if all == ONE { all } else { all.common_divisor(&term.0) });
        if divisor > ONE {
            sum.terms.iter_mut().for_each(|term| term.0 = term.0.div_floor(&divisor));
            match sum.constant.div_exact(&divisor) {
                Some(constant) => sum.constant = constant,
                None if kind == Kind::AtMost => sum.constant = sum.constant.div_ceil(&divisor),
                None => {
                    sum.terms.drain(..).try_for_each(|term| self.operand(term.1).map(drop))?;
                    sum.constant = ONE;
                }
            }
        }
        match (&sum.terms[..], kind) {
            ([], Kind::AtMost) => return self.decide(truth, sum.constant <= ZERO),
            ([], _) => return self.decide(truth, (sum.constant == ZERO) == (kind == Kind::Equal)),
            ([(a, x)], Kind::Equal) if truth == TRUE => {
                return self.assign(*x, &(-&sum.constant).div_exact(a).ok_or(Failed)?);
            }
            _ => {}
        }
        for term in &mut sum.terms {
            term.1 = self.operand(term.1)?;
        }
        let Sum { terms, constant } = sum;
        match (&terms[..], kind) {
            _ if truth != TRUE => {}
            ([(a, x)], Kind::AtMost) if a.sign() > 0 => {
                return self.narrow(*x, &Int::Inf, &(-&constant).div_floor(a));
            }
            ([(a, x)], Kind::AtMost) => return self.narrow(*x, &(-&constant).div_ceil(a), &Int::Sup),
            ([(a, x)], _) => {
                return (-&constant).div_exact(a).map_or(Ok(()), |value| self.remove_int(*x, &value));
            }
            ([(a, x), (b, y)], Kind::Equal) if *a == -b && constant == ZERO => return self.equate(*x, *y),
            ([_, _], Kind::Equal) => kind = Kind::Binary,
            ([(a, x), (b, y)], Kind::Unequal) if *a == -b && a.abs() == ONE => {
                let offset = self.cell(&(b * &constant));
                self.watching(Kind::Offset, &[*x, *y, offset], Change::Value);
                return Ok(());
            }
            _ => {}
        }
        if kind == Kind::Equal && truth == TRUE {
            self.post_multiples(&terms, &constant)?;
        }
        let mut parts: SmallVec<[Cell; 12]> = smallvec::smallvec![truth, self.cell(&constant)];
        terms.iter().for_each(|(a, x)| parts.extend([self.cell(a), *x]));
        let propagator = self.propagator(kind, &parts);
        self.subscribe(propagator, truth, Change::Value);
        for (a, x) in &terms {
            let change = match kind {
                Kind::AtMost if truth == TRUE && a.sign() > 0 => Change::Min,
                Kind::AtMost if truth == TRUE => Change::Max,
                Kind::Unequal if truth == TRUE => Change::Value,
                Kind::Equal | Kind::Unequal | Kind::Binary if terms.len() <= 2 => Change::Any,
                _ => Change::Bounds,
            };
            self.subscribe(propagator, *x, change);
        }
        Ok(())
    }

    /// In a short equation with no common divisor, a variable is a multiple of whatever divides all the rest.
    fn post_multiples(&mut self, terms: &[(Int, Cell)], constant: &Int) -> Step {
        const MOST_TERMS: usize = 32;
        for (a, x) in terms.iter().filter(|_| terms.len() <= MOST_TERMS) {
            let mut others = terms.iter().filter(|other| other.1 != *x);
            let divisor = others.try_fold(constant.abs(), |all, other| {
                Some(all.common_divisor(&other.0)).filter(|all| *all > ONE)
            });
            if let Some(divisor) =
                divisor.filter(|own| own.bits().max(a.bits()) < 64 && own.common_divisor(a) == ONE)
            {
                let terms = smallvec::smallvec![(Int::Small(-1), *x), (divisor, self.auxiliary())];
                self.post_linear(Kind::Equal, Sum { terms, constant: ZERO }, TRUE)?;
            }
        }
        Ok(())
    }

    #[inline]
    pub fn decide(&mut self, truth: Cell, holds: bool) -> Step {
        self.clamp(truth, holds.into(), holds.into())
    }

    fn term(&self, propagator: Propagator, place: usize) -> (Int, Cell) {
        (self.int(self.part(propagator, place)).unwrap_or(ZERO), self.part(propagator, place + 1))
    }

    fn term_places(&self, propagator: Propagator) -> impl Iterator<Item = usize> + use<> {
        (TERMS..self.parts(propagator).len()).step_by(2)
    }

    /// Posts a constraint again if two of its variables have become one.
    pub fn simplify(&mut self, propagator: Propagator, kind: Kind) -> Step {
        let terms: Summands =
            self.term_places(propagator).map(|place| self.term(propagator, place)).collect();
        let open = terms.iter().filter(|term| term.1.is_variable()).count();
        let mut sum = Sum { terms, constant: self.int(self.part(propagator, CONSTANT)).unwrap_or(ZERO) };
        self.normalise(&mut sum)?;
        if sum.terms.len() == open {
            return self.run_linear(propagator, kind);
        }
        self.replace(propagator)?;
        self.post_linear(
            if kind == Kind::Binary { Kind::Equal } else { kind },
            sum,
            self.part(propagator, TRUTH),
        )
    }

    /// `None` unless all fits machine integers, with room to spare.
    #[inline(always)]
    fn small_survey(&self, propagator: Propagator) -> Option<Survey> {
        let parts = self.parts(propagator);
        let (mut known, mut low, mut high) = (parts.get(CONSTANT)?.as_small()?, 0_i64, 0_i64);
        let (mut widest, mut open, mut last) = (0, 0, [0; 2]);
        for (index, term) in parts[TERMS..].chunks_exact(2).enumerate() {
            let (a, x) = (term[0].as_small()?, self.value(term[1]));
            if let Some(value) = x.as_small() {
                known = known.checked_add(a.checked_mul(value)?)?;
                continue;
            }
            let (min, max) = self.bounds(x)?;
            let (from, to) = (a.checked_mul(min)?, a.checked_mul(max)?);
            let (from, to) = (from.min(to), from.max(to));
            (low, high, widest) =
                (low.checked_add(from)?, high.checked_add(to)?, widest.max(to.checked_sub(from)?));
            (open, last) = (open + 1, [last[1], TERMS + 2 * index]);
        }
        let (low, high) = (low.checked_add(known)?, high.checked_add(known)?);
        (low > -1 << 61 && high < 1 << 61).then_some(Survey { low, high, known, widest, open, last })
    }

    #[inline]
    pub fn run_linear(&mut self, propagator: Propagator, kind: Kind) -> Step {
        self.heap.fuel -= self.parts(propagator).len() as i64 / 8;
        let Some(Survey { low, high, known, widest, open, last }) = self.small_survey(propagator) else {
            return self.run_large_linear(propagator, kind);
        };
        let signs = (low.signum(), high.signum());
        // So far may the sum rise from its least value, and fall from its greatest.
        let (rise, fall) = match self.demand(propagator, kind, signs, open, last, || Int::Small(known))? {
            Demand::Nothing => return Ok(()),
            Demand::Zero => (-low, high),
            Demand::AtMostZero => (-low, i64::MAX),
            Demand::Positive => (i64::MAX, high - 1),
        };
        if widest > rise.min(fall) {
            for place in self.term_places(propagator) {
                let x = self.part(propagator, place + 1);
                let (true, Some((min, max))) = (x.is_variable(), self.bounds(x)) else { continue };
                let a = self.part(propagator, place).as_small().unwrap_or(1);
                let ((up, down), a) = (if a > 0 { (rise, fall) } else { (fall, rise) }, a.abs());
                let width = a * (max - min);
                if width > up.min(down) {
                    let steps = |slack: i64| {
                        if width <= slack {
                            max - min
                        } else if a == 1 {
                            slack
                        } else {
                            slack / a
                        }
                    };
                    self.clamp(x, max - steps(down), min + steps(up))?;
                }
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn run_large_linear(&mut self, propagator: Propagator, kind: Kind) -> Step {
        let mut known = self.int(self.part(propagator, CONSTANT)).unwrap_or(ZERO);
        let (mut spans, mut last) = (SmallVec::<[(usize, [Int; 2]); 4]>::new(), [0; 2]);
        // For each end of the sum: its finite terms, and the number of the others.
        let mut ends = [(ZERO, 0), (ZERO, 0)];
        for place in self.term_places(propagator) {
            let (a, x) = self.term(propagator, place);
            if let Some(value) = self.int(x) {
                known = &known + &(&a * &value);
                continue;
            }
            let (min, max) = self.range(x);
            let span = if a.sign() > 0 { [&a * &min, &a * &max] } else { [&a * &max, &a * &min] };
            for (end, own) in ends.iter_mut().zip(&span) {
                if own.is_finite() { end.0 = &end.0 + own } else { end.1 += 1 }
            }
            last = [last[1], place];
            spans.push((place, span));
        }
        self.spend(4 * spans.len(), 0)?;
        ends.iter_mut().for_each(|end| end.0 = &end.0 + &known);
        let sign = |end: &(Int, i32), infinite| if end.1 > 0 { infinite } else { end.0.sign() };
        let signs = (sign(&ends[0], -1), sign(&ends[1], 1));
        let (least, most) = match self.demand(propagator, kind, signs, spans.len(), last, || known.clone())? {
            Demand::Nothing => return Ok(()),
            Demand::Zero => (Some(ZERO), Some(ZERO)),
            Demand::AtMostZero => (None, Some(ZERO)),
            Demand::Positive => (Some(ONE), None),
        };
        for (place, [from, to]) in &spans {
            let others = |end: &(Int, i32), own: &Int| match (end.1, own.is_finite()) {
                (0, _) => Some(&end.0 - own),
                (1, false) => Some(end.0.clone()),
                _ => None,
            };
            let low =
                least.as_ref().and_then(|least| Some(least - &others(&ends[1], to)?)).unwrap_or(Int::Inf);
            let high =
                most.as_ref().and_then(|most| Some(most - &others(&ends[0], from)?)).unwrap_or(Int::Sup);
            if low > *from || high < *to {
                let (a, x) = self.term(propagator, *place);
                let (low, high) = if a.sign() > 0 { (low, high) } else { (high, low) };
                self.narrow(x, &low.div_ceil(&a), &high.div_floor(&a))?;
            }
        }
        Ok(())
    }

    /// Does all that needs no arithmetic on bounds, given the signs of the least and the greatest value of the sum.
    #[inline(always)]
    fn demand(
        &mut self,
        propagator: Propagator,
        kind: Kind,
        (low, high): (i64, i64),
        open: usize,
        last: [usize; 2],
        known: impl Fn() -> Int,
    ) -> Result<Demand, Failed> {
        let truth = self.part(propagator, TRUTH);
        let conclude = |solver: &mut Self, holds| {
            solver.entail(propagator)?;
            solver.decide(truth, holds).map(|()| Demand::Nothing)
        };
        if kind == Kind::AtMost {
            return match truth {
                _ if low > 0 || high <= 0 => conclude(self, high <= 0),
                TRUE => Ok(Demand::AtMostZero),
                FALSE => Ok(Demand::Positive),
                _ => Ok(Demand::Nothing),
            };
        }
        let means_zero = kind != Kind::Unequal;
        if low > 0 || high < 0 || open == 0 {
            return conclude(self, (low == 0 && high == 0) == means_zero);
        }
        let must_be_zero = !truth.is_variable() && (truth == TRUE) == means_zero;
        if open == 1 {
            let (a, x) = self.term(propagator, last[1]);
            match (-&known()).div_exact(&a).filter(|root| self.contains(x, root)) {
                None => return conclude(self, !means_zero),
                Some(_) if truth.is_variable() => {}
                Some(root) => {
                    self.entail(propagator)?;
                    if must_be_zero { self.assign(x, &root)? } else { self.remove_int(x, &root)? }
                }
            }
            return Ok(Demand::Nothing);
        }
        if open == 2 && (must_be_zero || truth.is_variable()) {
            let ([(a, x), (b, y)], known) = (last.map(|place| self.term(propagator, place)), known());
            let has_holes = self.may_have_holes(x) || self.may_have_holes(y);
            let is_pair = |x| self.bounds(x).is_some_and(|(min, max)| max - min == 1);
            if !must_be_zero {
                if has_holes && !self.may_cancel((&a, x), (&b, y), &known) {
                    return conclude(self, !means_zero);
                }
            } else if kind == Kind::Binary && has_holes {
                self.project((&a, x), (&b, y), &known)?;
                self.project((&b, y), (&a, x), &known)?;
                return Ok(Demand::Nothing);
            } else if kind != Kind::Binary && a.abs() == b.abs() && (a == -&b && known == ZERO || !is_pair(x))
            {
                self.replace(propagator)?;
                self.post_linear(
                    Kind::Equal,
                    Sum { terms: smallvec::smallvec![(a, x), (b, y)], constant: known },
                    TRUE,
                )?;
                return Ok(Demand::Nothing);
            }
        }
        Ok(if must_be_zero { Demand::Zero } else { Demand::Nothing })
    }

    /// The values that `a*x + b*y + c = 0` leaves for `y`, if the coefficients are 1 or -1 and both domains fit a word.
    fn mask_of_roots(&self, (a, x): (&Int, Cell), (b, y): (&Int, Cell), c: &Int) -> Option<(Mask, Mask)> {
        let (a, b, c) = (a.small()?, b.small()?, i32::try_from(c.small()?).ok()?);
        let (from, own) = (self.mask(x).filter(|_| matches!((a, b), (1 | -1, 1 | -1)))?, self.mask(y)?);
        let offset = -i64::from(c) * b;
        let roots = match a == b {
            false => Mask { min: from.min + offset, ..from },
            true => Mask { min: offset - from.min - 63, bits: from.bits.reverse_bits() },
        };
        Some((roots, own))
    }

    fn roots(&self, (a, x): (&Int, Cell), b: &Int, c: &Int) -> Domain {
        self.domain(x).image(a, c, &-b)
    }

    fn may_cancel(&self, x: (&Int, Cell), y: (&Int, Cell), c: &Int) -> bool {
        match self.mask_of_roots(x, y, c) {
            Some((roots, own)) => roots.from(own.min) & own.bits != 0,
            None => !self.roots(x, y.0, c).intersection(&self.domain(y.1)).is_empty(),
        }
    }

    fn project(&mut self, x: (&Int, Cell), y: (&Int, Cell), c: &Int) -> Step {
        match self.mask_of_roots(x, y, c) {
            Some((roots, _)) => self.keep(y.1, roots),
            None => self.intersect(y.1, &self.roots(x, y.0, c)),
        }
    }

    /// `x ≠ y + c`, and for a distance also `x ≠ y - c`. Running again is cheaper than noting that it is entailed.
    #[inline(always)]
    pub fn run_offset(&mut self, propagator: Propagator, is_distance: bool) -> Step {
        let [x, y, c] = [0, 1, 2].map(|place| self.part(propagator, place));
        let (other, value, c) = match (x.as_small(), y.as_small(), c.as_small()) {
            (Some(x), Some(y), Some(c)) => return require(x != y + c && !(is_distance && x == y - c)),
            (Some(x), _, Some(c)) => (y, x, -c),
            (_, Some(y), Some(c)) => (x, y, c),
            _ => return self.run_large_offset(propagator, is_distance),
        };
        self.remove(other, value + c)?;
        if is_distance { self.remove(other, value - c) } else { Ok(()) }
    }

    #[inline(never)]
    fn run_large_offset(&mut self, propagator: Propagator, is_distance: bool) -> Step {
        let [x, y, c] = [0, 1, 2].map(|place| self.part(propagator, place));
        let c = self.int(c).unwrap_or(ZERO);
        let (other, value, c) = match (self.int(x), self.int(y)) {
            (Some(x), _) => (y, x, -&c),
            (_, Some(y)) => (x, y, c),
            _ if x == y => return self.entail(propagator).and(require(c != ZERO)),
            _ => return Ok(()),
        };
        self.remove_int(other, &(&value + &c))?;
        if is_distance { self.remove_int(other, &(&value - &c)) } else { Ok(()) }
    }
}
