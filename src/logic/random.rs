//! Steele, Lea and Flood's SplitMix64. It is written out so that a seed gives the same choices on every machine and
//! in every release.

use num_bigint::{BigInt, Sign};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Random {
        Random(seed)
    }

    fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    /// Strictly between 0 and 1.
    pub fn float(&mut self) -> f64 {
        (self.word() >> 11 | 1) as f64 / (1u64 << 53) as f64
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.word() % bound as u64) as usize
    }

    /// From 0 to just below `bound`, which is positive. With 64 bits to spare, the remainder is as good as even.
    pub fn integer_below(&mut self, bound: &BigInt) -> BigInt {
        let digits = (0..bound.bits() / 32 + 3).map(|_| self.word() as u32).collect();
        BigInt::new(Sign::Plus, digits) % bound
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    pub fn shuffled<T>(&mut self, mut items: Vec<T>) -> Vec<T> {
        (1..items.len()).rev().for_each(|place| items.swap(place, self.below(place + 1)));
        items
    }
}
