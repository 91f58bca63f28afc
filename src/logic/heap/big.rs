//! Integers that are too large for one cell: a sign and a count, and then the digits in base 2⁶⁰, lowest first.

use std::cmp::Ordering;
use std::ops::Range;

use num_bigint::{BigInt, Sign};
use smallvec::SmallVec;

use super::{Cell, Heap, Tag};
use crate::logic::{Term, Terms};

/// Past so many digits, arithmetic is left to the table of functions, which knows the limits.
const MOST_DIGITS: usize = 1 << 12;

impl Heap {
    pub(super) fn big(&mut self, value: &BigInt) -> Cell {
        let start = self.begin_big(value.bits().div_ceil(Cell::DIGIT_BITS.into()) as usize);
        let (mut words, mut held, mut bits) = (value.iter_u64_digits(), 0_u128, 0);
        for cell in &mut self.cells[start + 1..] {
            if bits < Cell::DIGIT_BITS {
                (held, bits) = (held | u128::from(words.next().unwrap_or(0)) << bits, bits + u64::BITS);
            }
            (*cell, held, bits) =
                (Cell::digit(held as u64), held >> Cell::DIGIT_BITS, bits - Cell::DIGIT_BITS);
        }
        self.end_big(start, value.sign() == Sign::Minus)
    }

    fn begin_big(&mut self, digits: usize) -> usize {
        let start = self.cells.len();
        self.fuel -= digits as i64 / 4;
        self.cells.resize(start + 1 + digits, Cell::default());
        start
    }

    /// Drops the leading zeros, so that equal integers have equal cells.
    fn end_big(&mut self, start: usize, is_negative: bool) -> Cell {
        while self.cells.len() > start + 1 && self.cells.pop_if(|cell| cell.as_digit() == 0).is_some() {}
        self.cells[start] = Cell::pair((self.cells.len() - start - 1) as u32, is_negative.into());
        Cell::pointer(Tag::Big, start)
    }

    pub(super) fn as_big(&self, cell: Cell) -> Option<BigInt> {
        let sign = if self.sign_of_big(cell)?.is_lt() { Sign::Minus } else { Sign::Plus };
        let digits = &self.block(cell)[1..];
        let (mut words, mut held, mut bits) =
            (SmallVec::<[u32; 128]>::with_capacity(2 * digits.len() + 2), 0_u128, 0);
        for digit in digits {
            (held, bits) = (held | u128::from(digit.as_digit()) << bits, bits + Cell::DIGIT_BITS);
            if bits >= u64::BITS {
                words.extend_from_slice(&[held as u32, (held >> 32) as u32]);
                (held, bits) = (held >> u64::BITS, bits - u64::BITS);
            }
        }
        words.extend_from_slice(&[held as u32, (held >> 32) as u32]);
        Some(BigInt::from_slice(sign, &words))
    }

    /// The stored term for such an integer.
    pub(super) fn export_big(&mut self, terms: &mut Terms, cell: Cell) -> Term {
        self.fuel -= self.block(cell).len() as i64;
        terms.number(self.as_big(cell).unwrap_or_default().into())
    }

    /// How a dereferenced cell compares with zero, if it is such an integer.
    pub fn sign_of_big(&self, cell: Cell) -> Option<Ordering> {
        let is_negative = (cell.tag() == Tag::Big).then(|| self.at(cell.address()).as_pair().1 != 0)?;
        Some(if is_negative { Ordering::Less } else { Ordering::Greater })
    }

    /// The addresses of the digits, if `cell` is a big integer that is not too long.
    fn digits(&self, cell: Cell) -> Option<Range<usize>> {
        let length = (cell.tag() == Tag::Big).then(|| self.block(cell).len() - 1)?;
        (length <= MOST_DIGITS).then(|| cell.address() + 1..cell.address() + 1 + length)
    }

    /// The product of a big integer and a small positive one.
    ///
    /// Long products and sums are made of these two operations, and converting for the general routine takes longer
    /// than they do.
    pub fn scale_big(&mut self, big: Cell, factor: Cell) -> Option<Cell> {
        let (digits, factor) =
            (self.digits(big)?, u64::try_from(factor.as_small()?).ok().filter(|&own| own > 0)?);
        let start = self.begin_big(digits.len() + 1);
        let (earlier, result) = self.cells.split_at_mut(start + 1);
        let mut carry = 0;
        for (cell, digit) in result.iter_mut().zip(&earlier[digits.clone()]) {
            // The carry is added apart, so that no multiplication waits for the one before.
            let product = u128::from(digit.as_digit()) * u128::from(factor);
            let low = Cell::digit(product as u64).as_digit() + carry;
            (*cell, carry) =
                (Cell::digit(low), (product >> Cell::DIGIT_BITS) as u64 + (low >> Cell::DIGIT_BITS));
        }
        result[digits.len()] = Cell::digit(carry);
        Some(self.end_big(start, self.sign_of_big(big)?.is_lt()))
    }

    /// The sum of two big integers of one sign.
    pub fn add_big(&mut self, a: Cell, b: Cell) -> Option<Cell> {
        let sign = self.sign_of_big(a).filter(|&sign| self.sign_of_big(b) == Some(sign))?;
        let (a, b) = (self.digits(a)?, self.digits(b)?);
        let (longer, shorter) = if a.len() < b.len() { (b, a) } else { (a, b) };
        let start = self.begin_big(longer.len() + 1);
        let (earlier, result) = self.cells.split_at_mut(start + 1);
        let (mut others, mut carry) = (earlier[shorter].iter(), 0);
        for (cell, digit) in result.iter_mut().zip(&earlier[longer.clone()]) {
            carry += digit.as_digit() + others.next().map_or(0, |other| other.as_digit());
            (*cell, carry) = (Cell::digit(carry), carry >> Cell::DIGIT_BITS);
        }
        result[longer.len()] = Cell::digit(carry);
        Some(self.end_big(start, sign.is_lt()))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::logic::Number;

    fn magnitude() -> impl Strategy<Value = BigInt> {
        let digits = proptest::collection::vec(prop_oneof![Just(0), Just(u32::MAX), any::<u32>()], 2..40);
        (digits, 1..=u32::MAX).prop_map(|(digits, top)| BigInt::new(Sign::Plus, [digits, vec![top]].concat()))
    }

    proptest! {
        #![proptest_config(crate::seeded(500))]

        #[test]
        fn sums_and_products_are_those_of_the_general_routine(a in magnitude(), b in magnitude(), factor in prop_oneof![1..9_i64, 1..1_i64 << 59, Just((1 << 59) - 1)], sign in proptest::sample::select(vec![1_i32, -1])) {
            let (mut heap, a, b): (_, BigInt, BigInt) = (Heap::default(), a * sign, b * sign);
            let [x, y, opposite, expected] = [a.clone(), b.clone(), -&b, &a + &b].map(|value| heap.number(&value.into()));
            let (sum, product) = (heap.add_big(x, y).unwrap(), heap.scale_big(x, Cell::small(factor).unwrap()).unwrap());
            prop_assert!(heap.unify(sum, expected));
            prop_assert_eq!(heap.as_number(product), Some(Number::from(a * factor)));
            prop_assert_eq!(heap.add_big(x, opposite), None);
        }
    }
}
