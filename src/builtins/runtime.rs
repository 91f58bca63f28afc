//! What built-ins keep between calls. It reaches nothing outside, so a copy of it is a sandbox.

use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;

use super::io::{Input, Output};
use crate::host::Clock;
use crate::logic::Symbol;
use crate::logic::heap::Record;

#[derive(Clone, Default)]
pub struct Runtime {
    pub output: Output,
    pub input: Input,
    /// The values of `nb_setval/2`.
    pub globals: FxHashMap<Symbol, Record>,
    /// The memory that they hold.
    pub global_bytes: u64,
    /// Whether a program has set the flag `unknown` to `error`, so that a predicate with no clauses is not just false.
    pub unknown_is_error: bool,
    /// The state of the random number generator. Any value may be a seed.
    pub random: u64,
    pub clock: Clock,
    /// The bytes that were left under the memory limit when it was last looked at.
    pub room: u64,
}

impl Runtime {
    pub(super) fn set_global(&mut self, key: Symbol, value: Record) {
        self.global_bytes += value.bytes();
        self.global_bytes -= self.globals.insert(key, value).map_or(0, |old| old.bytes());
    }

    pub(super) fn seconds(&self) -> f64 {
        (self.clock.0)().as_secs_f64()
    }

    /// Steele, Lea and Flood's SplitMix64. It is written out so that a seed gives the same numbers in every release.
    fn random_word(&mut self) -> u64 {
        self.random = self.random.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let word = (self.random ^ self.random >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let word = (word ^ word >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        word ^ word >> 31
    }

    /// Strictly between 0 and 1.
    pub(super) fn random_float(&mut self) -> f64 {
        (self.random_word() >> 11 | 1) as f64 / (1u64 << 53) as f64
    }

    /// From 0 to just below `bound`, which is positive. With 64 bits to spare, the remainder is as good as even.
    pub(super) fn random_below(&mut self, bound: &BigInt) -> BigInt {
        let digits = (0..bound.bits() / 32 + 3).map(|_| self.random_word() as u32).collect();
        BigInt::new(Sign::Plus, digits) % bound
    }
}
