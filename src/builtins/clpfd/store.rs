//! The domains of variables: reading them, and narrowing them.
//!
//! A constrained variable has a record as its attribute, so the trail, the collector and copying need to know nothing of
//! domains. The record has the two bounds, the holes between them, and the propagators that wait for each kind of change.
//! Machine integers and bit sets have quick ways of their own; all else goes through a [`Domain`].

use super::domain::{Domain, Interval};
use super::int::Int;
use super::log::{Event, VariableId};
use super::solver::{Change, Failed, Solver, Step, require};
use crate::logic::arithmetic::digit_work;
use crate::logic::heap::{Cell, Tag};
use crate::logic::{Functor, symbol};

/// The places in a record. An infinite bound is `[]`.
const MIN: usize = 1;
const MAX: usize = 2;
/// `[]` if there are none; a structure with a base and the words of a bit set; or a list of the ends of the intervals.
/// A bit set says nothing of what lies outside the bounds.
const HOLES: usize = 3;
/// Its number in the log.
const NUMBER: usize = 4;
/// The last propagation that left it infinite, and how often that did so.
const NARROWINGS: usize = 5;
/// How many propagators have been posted on it. As in SWI-Prolog, those that are entailed still count.
pub(super) const DEGREE: usize = 6;
/// A list of propagators for each [`Change`].
pub(super) const WAITING: usize = 7;

/// The bits that a cell holds.
const WORD: usize = 60;
const WIDEST_BIT_SET: i64 = 1 << 14;

/// `X #> Y, Y #> X, X #> 0` would raise the bounds for ever. So one propagation passes on only so many changes to a
/// domain that stays infinite, and none once its bound is this long.
const MOST_NARROWINGS: u32 = 8;
const LONGEST_OPEN_BOUND: u64 = 1 << 12;

/// A variable whose bounds are machine integers, and whose holes, if it has any, are a bit set.
#[derive(Clone, Copy)]
struct Compact {
    variable: Cell,
    record: usize,
    min: i64,
    max: i64,
    holes: Cell,
}

/// The values from `min` on, a bit each.
#[derive(Clone, Copy)]
pub(super) struct Mask {
    pub min: i64,
    pub bits: u64,
}

impl Mask {
    /// Its bits, were they counted from `min`.
    pub fn from(self, min: i64) -> u64 {
        match self.min - min {
            shift @ 0..64 => self.bits << shift,
            shift @ -63..0 => self.bits >> -shift,
            _ => 0,
        }
    }
}

impl Solver<'_> {
    #[inline(always)]
    pub fn value(&self, x: Cell) -> Cell {
        self.heap.deref(x)
    }

    #[inline(always)]
    pub fn record(&self, variable: Cell) -> usize {
        self.heap.attribute(variable).address()
    }

    pub fn number_of(&self, record: usize) -> VariableId {
        VariableId(self.heap.at(record + NUMBER).as_count())
    }

    /// Checks that `x` is an integer or a variable, and gives a variable a domain if it has none.
    #[inline]
    pub fn operand(&mut self, x: Cell) -> Result<Cell, Failed> {
        let x = self.value(x).shared();
        match x.tag() {
            Tag::Integer | Tag::Big => Ok(x),
            Tag::Reference if self.heap.has_attribute(x) => Ok(x),
            Tag::Reference => Ok(self.constrain(x)),
            _ => Err(self.throw(|call| call.type_error("integer", x))),
        }
    }

    fn constrain(&mut self, variable: Cell) -> Cell {
        let (number, hook) = (self.log_variable(), self.hook());
        let mut fields = [Cell::NIL; WAITING - 1 + Change::ALL.len()];
        (fields[NUMBER - 1], fields[NARROWINGS - 1]) = (Cell::count(number.0), Cell::count(0));
        fields[DEGREE - 1] = Cell::count(0);
        let record = self.heap.compound(hook, &fields);
        self.heap.put_attribute(variable, record)
    }

    /// A variable that stands for a part of a constraint.
    pub fn auxiliary(&mut self) -> Cell {
        let variable = self.heap.variable();
        self.constrain(variable)
    }

    /// The value of a dereferenced cell, if it is an integer.
    #[inline]
    pub fn int(&self, cell: Cell) -> Option<Int> {
        match cell.as_small() {
            Some(value) => Some(Int::Small(value)),
            None if cell.is(Tag::Big) => self.big(cell),
            None => None,
        }
    }

    /// Whoever reads a long number is about to compute with it.
    #[cold]
    fn big(&self, cell: Cell) -> Option<Int> {
        let value = Int::of(self.heap.as_number(cell)?)?;
        self.long_work.set(self.long_work.get() + digit_work(value.bits()) as i64 / 4);
        self.has_long_numbers.set(true);
        Some(value)
    }

    #[inline]
    pub fn cell(&mut self, value: &Int) -> Cell {
        match value {
            Int::Small(value) => self.heap.integer(*value),
            _ => value.number().map_or(Cell::NIL, |number| self.heap.number(&number)),
        }
    }

    /// The bounds, if they are machine integers.
    #[inline(always)]
    pub fn bounds(&self, x: Cell) -> Option<(i64, i64)> {
        let x = self.value(x);
        if !x.is_variable() {
            return x.as_small().map(|value| (value, value));
        }
        let (min, max) = self.heap.pair_at(self.record(x) + MIN);
        Some((min.as_small()?, max.as_small()?))
    }

    pub fn range(&self, x: Cell) -> Interval {
        let x = self.value(x);
        let (min, max) = if x.is_variable() { self.heap.pair_at(self.record(x) + MIN) } else { (x, x) };
        (self.int(min).unwrap_or(Int::Inf), self.int(max).unwrap_or(Int::Sup))
    }

    #[inline]
    pub fn may_have_holes(&self, x: Cell) -> bool {
        let x = self.value(x);
        x.is_variable() && self.heap.at(self.record(x) + HOLES) != Cell::NIL
    }

    /// Of a dereferenced cell.
    #[inline(always)]
    fn compact(&self, variable: Cell) -> Option<Compact> {
        let record = variable.is_variable().then(|| self.record(variable))?;
        let &[min, max, holes] = self.heap.cells_at(record + MIN, 3)? else { return None };
        let (min, max) = (min.as_small()?, max.as_small()?);
        (!holes.is(Tag::List)).then_some(Compact { variable, record, min, max, holes })
    }

    /// The address of the word that has the bit of `value`, and its place there.
    #[inline(always)]
    fn bit_of(&self, bit_set: Cell, value: i64) -> (usize, usize) {
        let offset = (value - self.heap.at(bit_set.address() + 1).as_small().unwrap_or(0)) as u32 as usize;
        (bit_set.address() + 2 + offset / WORD, offset % WORD)
    }

    #[inline(always)]
    fn word(&self, address: usize) -> u64 {
        self.heap.at(address).as_digit()
    }

    /// The least member from `value` on. There must be one.
    #[inline(always)]
    fn member_from(&self, bit_set: Cell, mut value: i64) -> i64 {
        let (mut address, mut bit) = self.bit_of(bit_set, value);
        while self.word(address) >> bit == 0 {
            (value, address, bit) = (value + (WORD - bit) as i64, address + 1, 0);
        }
        value + i64::from((self.word(address) >> bit).trailing_zeros())
    }

    /// The greatest member up to `value`. There must be one.
    #[inline(always)]
    fn member_up_to(&self, bit_set: Cell, mut value: i64) -> i64 {
        let (mut address, mut bit) = self.bit_of(bit_set, value);
        while self.word(address) << (63 - bit) == 0 {
            (value, address, bit) = (value - bit as i64 - 1, address - 1, WORD - 1);
        }
        value - i64::from((self.word(address) << (63 - bit)).leading_zeros())
    }

    /// A word's worth of the members from `from` on, which lies between the bounds.
    #[inline(always)]
    fn window(&self, own: Compact, from: i64) -> u64 {
        let within = (1 << (own.max - from + 1).min(WORD as i64)) - 1;
        if own.holes == Cell::NIL {
            return within;
        }
        let (address, bit) = self.bit_of(own.holes, from);
        (self.word(address) >> bit | self.word(address + 1) << (WORD - bit)) & within
    }

    /// The whole domain, if it fits a word.
    #[inline]
    pub fn mask(&self, x: Cell) -> Option<Mask> {
        let x = self.value(x);
        match self.compact(x) {
            Some(own) => (own.max - own.min < WORD as i64)
                .then(|| Mask { min: own.min, bits: self.window(own, own.min) }),
            None => x.as_small().map(|min| Mask { min, bits: 1 }),
        }
    }

    pub fn domain(&self, x: Cell) -> Domain {
        let x = self.value(x);
        if x.is_variable() {
            self.domain_in(self.record(x))
        } else {
            self.int(x).map(Domain::single).unwrap_or_default()
        }
    }

    pub fn domain_in(&self, record: usize) -> Domain {
        let [min, max, mut holes] = [MIN, MAX, HOLES].map(|place| self.heap.at(record + place));
        let interval = |low, high| (self.int(low).unwrap_or(Int::Inf), self.int(high).unwrap_or(Int::Sup));
        let mut domain = Domain::default();
        match (min.as_small(), max.as_small()) {
            _ if holes == Cell::NIL => domain.0.push(interval(min, max)),
            (Some(min), Some(max)) if holes.is(Tag::Structure) => {
                let own = Compact { variable: Cell::NIL, record, min, max, holes };
                for from in (min..=max).step_by(WORD) {
                    let mut bits = self.window(own, from);
                    while bits != 0 {
                        let start = bits.trailing_zeros();
                        let end = start + (bits >> start).trailing_ones();
                        domain
                            .push(Int::Small(from + i64::from(start)), Int::Small(from + i64::from(end) - 1));
                        bits &= u64::MAX << end;
                    }
                }
            }
            _ => {
                while holes.is(Tag::List) {
                    let (low, rest) = self.heap.pair_at(holes.address());
                    let (high, rest) = self.heap.pair_at(rest.address());
                    domain.0.push(interval(low, high));
                    holes = rest;
                }
            }
        }
        self.long_work.set(self.long_work.get() + domain.0.len() as i64);
        domain
    }

    /// The number of values, or `u64::MAX` if there are more.
    #[inline]
    pub fn size(&self, x: Cell) -> u64 {
        match self.compact(self.value(x)) {
            Some(own) if own.holes == Cell::NIL => (own.max - own.min + 1) as u64,
            Some(own) if own.max - own.min < WORD as i64 => self.window(own, own.min).count_ones().into(),
            Some(own) => (own.min..=own.max)
                .step_by(WORD)
                .map(|from| u64::from(self.window(own, from).count_ones()))
                .sum(),
            None => self.domain(x).size().small().map_or(u64::MAX, |size| size as u64),
        }
    }

    /// Adds the values of a domain that is known to have few, all of them machine integers.
    pub fn list_values(&self, x: Cell, values: &mut Vec<i64>) {
        let Some(own) = self.compact(self.value(x)) else {
            let intervals =
                self.domain(x).0.into_iter().filter_map(|(low, high)| low.small().zip(high.small()));
            return intervals.for_each(|(low, high)| values.extend(low..=high));
        };
        for from in (own.min..=own.max).step_by(WORD) {
            let mut bits = self.window(own, from);
            while bits != 0 {
                values.push(from + i64::from(bits.trailing_zeros()));
                bits &= bits - 1;
            }
        }
    }

    #[inline]
    pub fn contains(&self, x: Cell, value: &Int) -> bool {
        let x = self.value(x);
        match (self.compact(x), value.small()) {
            (Some(own), Some(value)) => {
                (own.min..=own.max).contains(&value) && self.window(own, value) & 1 == 1
            }
            (None, Some(value)) if let Some(own) = x.as_small() => own == value,
            _ => self.domain(x).overlaps(value, value),
        }
    }

    /// [`compact`](Self::compact), unless there is a log, which only the general way writes.
    #[inline(always)]
    fn quick(&self, x: Cell) -> Option<Compact> {
        self.compact(x).filter(|_| !self.is_logging)
    }

    #[inline]
    pub fn clamp(&mut self, x: Cell, low: i64, high: i64) -> Step {
        let x = self.value(x);
        match self.quick(x) {
            Some(own) if low <= own.min && own.max <= high => Ok(()),
            Some(own) => self.move_bounds(own, low.max(own.min), high.min(own.max)),
            None if let Some(value) = x.as_small() => require(low <= value && value <= high),
            None => self.intersect(x, &Domain::between(Int::Small(low), Int::Small(high))),
        }
    }

    pub fn narrow(&mut self, x: Cell, low: &Int, high: &Int) -> Step {
        let (min, max) = self.range(x);
        match (low.max(&min), high.min(&max)) {
            (low, high) if *low == min && *high == max => Ok(()),
            (Int::Small(low), Int::Small(high)) => self.clamp(x, *low, *high),
            (low, high) => self.intersect(x, &Domain::between(low.clone(), high.clone())),
        }
    }

    /// `x` need not have a domain yet.
    pub fn assign(&mut self, x: Cell, value: &Int) -> Step {
        let x = self.value(x).shared();
        if x.is_variable() && !self.heap.has_attribute(x) {
            let value = self.cell(value);
            self.heap.bind(x, value);
            return Ok(());
        }
        match value {
            Int::Small(value) => self.clamp(x, *value, *value),
            _ => self.narrow(x, value, value),
        }
    }

    /// The new bounds lie within the old, and need not be members.
    fn move_bounds(&mut self, own: Compact, mut low: i64, mut high: i64) -> Step {
        require(low <= high)?;
        if own.holes != Cell::NIL {
            low = self.member_from(own.holes, low);
            require(low <= high)?;
            high = self.member_up_to(own.holes, high);
        }
        let (min, max) = (self.heap.integer(low), self.heap.integer(high));
        if low == high {
            self.fix(own.variable, own.record, min);
            return Ok(());
        }
        if low != own.min {
            self.heap.overwrite(own.record + MIN, min);
        }
        if high != own.max {
            self.heap.overwrite(own.record + MAX, max);
        }
        self.notify(own.record, low != own.min, high != own.max);
        Ok(())
    }

    #[inline(always)]
    pub fn remove(&mut self, x: Cell, value: i64) -> Step {
        let x = self.value(x);
        match self.quick(x) {
            Some(own) if value < own.min || own.max < value => Ok(()),
            Some(own) if value == own.min => self.move_bounds(own, value + 1, own.max),
            Some(own) if value == own.max => self.move_bounds(own, own.min, value - 1),
            Some(own) if own.holes != Cell::NIL => {
                let (address, bit) = self.bit_of(own.holes, value);
                let word = self.word(address);
                if word >> bit & 1 == 1 {
                    self.heap.overwrite(address, Cell::digit(word ^ 1 << bit));
                    self.notify(own.record, false, false);
                }
                Ok(())
            }
            Some(own) if own.max - own.min < WORD as i64 => {
                self.keep(x, Mask { min: own.min, bits: !(1 << (value - own.min)) })
            }
            None if let Some(own) = x.as_small() => require(own != value),
            _ => self.exclude(x, &Int::Small(value), &Int::Small(value)),
        }
    }

    pub fn remove_int(&mut self, x: Cell, value: &Int) -> Step {
        match value {
            Int::Small(value) => self.remove(x, *value),
            _ => self.exclude(x, value, value),
        }
    }

    /// Removes an interval.
    #[inline(never)]
    pub fn exclude(&mut self, x: Cell, low: &Int, high: &Int) -> Step {
        let (min, max) = self.range(x);
        match () {
            _ if low > high || *high < min || max < *low => Ok(()),
            _ if *low <= min => self.narrow(x, &high.plus(1), &max),
            _ if max <= *high => self.narrow(x, &min, &low.plus(-1)),
            _ => self.intersect(x, &Domain::between(low.clone(), high.clone()).complement()),
        }
    }

    /// Keeps only these values of a domain that has a [mask](Self::mask).
    pub fn keep(&mut self, x: Cell, kept: Mask) -> Step {
        let Some(old) = self.mask(x) else { return Ok(()) };
        let bits = old.bits & kept.from(old.min);
        if bits == old.bits {
            return Ok(());
        }
        let Some(own) = self.quick(self.value(x)).filter(|_| bits != 0) else {
            let values = (0..64).filter(|bit| bits >> bit & 1 == 1).map(|bit| Int::Small(old.min + bit));
            return self
                .intersect(x, &Domain::union_of(values.map(|value| (value.clone(), value)).collect()));
        };
        let fields = [self.heap.integer(own.min), Cell::digit(bits), Cell::digit(0)];
        let holes = self.heap.compound(symbol::ANONYMOUS, &fields);
        self.heap.overwrite(own.record + HOLES, holes);
        self.move_bounds(Compact { holes, ..own }, own.min, own.max)
    }

    #[inline(never)]
    pub fn intersect(&mut self, x: Cell, allowed: &Domain) -> Step {
        let (x, old) = (self.value(x), self.domain(x));
        let new = old.intersection(allowed);
        if new == old || !x.is_variable() {
            return require(!new.is_empty());
        }
        let record = self.record(x);
        if self.is_logging {
            self.log(Event::Narrowed {
                variable: self.number_of(record),
                from: old.clone(),
                to: new.clone(),
            });
        }
        require(!new.is_empty())?;
        if new.min() == new.max() {
            let value = self.cell(new.min());
            self.fix(x, record, value);
            return Ok(());
        }
        let (raises, lowers) = (new.min() != old.min(), new.max() != old.max());
        for (place, bound, has_moved) in [(MIN, new.min(), raises), (MAX, new.max(), lowers)] {
            if has_moved {
                let bound = self.cell(bound);
                self.heap.overwrite(record + place, bound);
            }
        }
        let holes = self.holes(&new);
        if holes != self.heap.at(record + HOLES) {
            self.heap.overwrite(record + HOLES, holes);
        }
        if new.min().is_finite() && new.max().is_finite() || self.may_pass_on(record, &new) {
            self.notify(record, raises, lowers);
        }
        Ok(())
    }

    fn may_pass_on(&mut self, record: usize, infinite: &Domain) -> bool {
        let (propagation, count) = self.heap.at(record + NARROWINGS).as_pair();
        let count = if propagation == self.propagation() { (count + 1).min(MOST_NARROWINGS) } else { 0 };
        self.heap.set_untrailed(record + NARROWINGS, Cell::pair(self.propagation(), count));
        count < MOST_NARROWINGS && infinite.min().bits().max(infinite.max().bits()) < LONGEST_OPEN_BOUND
    }

    fn holes(&mut self, domain: &Domain) -> Cell {
        let small = |bound: &Int| bound.small().filter(|&bound| Cell::small(bound).is_some());
        match (small(domain.min()), small(domain.max())) {
            _ if domain.0.len() == 1 => Cell::NIL,
            (Some(min), Some(max)) if max - min < WIDEST_BIT_SET => {
                // A window may read one word beyond the last.
                let mut words = smallvec::SmallVec::<[u64; 8]>::from_elem(0, (max - min) as usize / WORD + 2);
                for (low, high) in &domain.0 {
                    let [low, high] = [low, high].map(|end| (end.small().unwrap_or(min) - min) as usize);
                    for (word, first) in
                        words[low / WORD..=high / WORD].iter_mut().zip((low / WORD * WORD..).step_by(WORD))
                    {
                        *word |=
                            u64::MAX << low.saturating_sub(first) & u64::MAX >> (63 - (high - first).min(63));
                    }
                }
                let base = self.heap.integer(min);
                let bit_set = self.heap.begin(Functor::new(symbol::ANONYMOUS, words.len() + 1));
                self.heap.push(base);
                self.heap.extend(words.into_iter().map(Cell::digit));
                bit_set
            }
            _ => {
                let ends: Vec<Cell> =
                    domain.0.iter().flat_map(|(low, high)| [low, high]).map(|end| self.cell(end)).collect();
                self.heap.list(&ends, Cell::NIL)
            }
        }
    }
}
