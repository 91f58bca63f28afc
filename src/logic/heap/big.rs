//! Integers that are too large for one cell: a sign and a count, and then the digits in base 2³², lowest first.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use smallvec::SmallVec;

use super::{Cell, Heap, Tag};

/// Past so many digits, arithmetic is left to the table of functions, which knows the limits.
const MOST_DIGITS: usize = 1 << 12;

fn digit(cell: &Cell) -> u64 {
    cell.as_pair().0.into()
}

impl Heap {
    pub(super) fn big(&mut self, value: &BigInt) -> Cell {
        let start = self.begin_big(value.iter_u64_digits().len() * 2);
        for (halves, digit) in self.cells[start + 1..].chunks_exact_mut(2).zip(value.iter_u64_digits()) {
            halves.copy_from_slice(&[Cell::pair(digit as u32, 0), Cell::pair((digit >> 32) as u32, 0)]);
        }
        self.end_big(start, value.sign() == Sign::Minus)
    }

    fn begin_big(&mut self, digits: usize) -> usize {
        let start = self.cells.len();
        self.fuel -= digits as i64 / 8;
        self.cells.resize(start + 1 + digits, Cell::default());
        start
    }

    /// Drops the leading zeros, so that equal integers have equal cells.
    fn end_big(&mut self, start: usize, is_negative: bool) -> Cell {
        while self.cells.len() > start + 1 && self.cells.pop_if(|cell| digit(cell) == 0).is_some() {}
        self.cells[start] = Cell::pair((self.cells.len() - start - 1) as u32, is_negative.into());
        Cell::pointer(Tag::Big, start)
    }

    pub(super) fn as_big(&self, cell: Cell) -> Option<BigInt> {
        let sign = if self.sign_of_big(cell)?.is_lt() { Sign::Minus } else { Sign::Plus };
        let digits: SmallVec<[u32; 128]> =
            self.block(cell)[1..].iter().map(|cell| digit(cell) as u32).collect();
        Some(BigInt::from_slice(sign, &digits))
    }

    /// How a dereferenced cell compares with zero, if it is such an integer.
    pub fn sign_of_big(&self, cell: Cell) -> Option<Ordering> {
        let is_negative = (cell.tag() == Tag::Big).then(|| self.at(cell.address()).as_pair().1 != 0)?;
        Some(if is_negative { Ordering::Less } else { Ordering::Greater })
    }

    /// `a * factor + b`, where `a` is big, and `b` is absent or is big and has the sign of `a`.
    ///
    /// Long sums and products are made of these, and converting for the general routine takes longer than they do.
    pub fn multiply_add(&mut self, a: Cell, factor: u32, b: Option<Cell>) -> Option<Cell> {
        let sign = self
            .sign_of_big(a)
            .filter(|&sign| factor > 0 && b.is_none_or(|b| self.sign_of_big(b) == Some(sign)))?;
        let [a, b] = [Some(a), b].map(|cell| {
            cell.map_or(0..0, |cell| cell.address() + 1..cell.address() + self.block(cell).len())
        });
        let longest = Some(a.len().max(b.len())).filter(|&longest| longest <= MOST_DIGITS)?;
        let start = self.begin_big(longest + 2);
        let (earlier, result) = self.cells.split_at_mut(start + 1);
        let (mut a, mut b, mut carry) = (earlier[a].iter(), earlier[b].iter(), 0);
        for cell in result {
            carry += a.next().map_or(0, digit) * u64::from(factor) + b.next().map_or(0, digit);
            (*cell, carry) = (Cell::pair(carry as u32, 0), carry >> 32);
        }
        Some(self.end_big(start, sign.is_lt()))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::logic::Number;

    fn magnitude() -> impl Strategy<Value = BigInt> {
        let digits = proptest::collection::vec(prop_oneof![Just(0), Just(u32::MAX), any::<u32>()], 2..6);
        (digits, 1..=u32::MAX).prop_map(|(digits, top)| BigInt::new(Sign::Plus, [digits, vec![top]].concat()))
    }

    proptest! {
        #![proptest_config(crate::seeded(500))]

        #[test]
        fn sums_and_products_are_those_of_the_general_routine(a in magnitude(), b in magnitude(), factor in 1..=u32::MAX, sign in proptest::sample::select(vec![1_i32, -1])) {
            let (mut heap, a, b): (_, BigInt, BigInt) = (Heap::default(), a * sign, b * sign);
            let [x, y, opposite, expected] = [a.clone(), b.clone(), -&b, &a * factor + &b].map(|value| heap.number(&value.into()));
            let (sum, product) = (heap.multiply_add(x, factor, Some(y)).unwrap(), heap.multiply_add(x, factor, None).unwrap());
            prop_assert!(heap.unify(sum, expected));
            prop_assert_eq!(heap.as_number(product), Some(Number::from(a * factor)));
            prop_assert_eq!(heap.multiply_add(x, factor, Some(opposite)), None);
        }
    }
}
