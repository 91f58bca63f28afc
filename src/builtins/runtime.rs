//! What built-ins keep between calls. It reaches nothing outside, so a copy of it is a sandbox.

use rustc_hash::FxHashMap;

use super::io::{Input, Output};
use crate::host::Clock;
use crate::logic::heap::Record;
use crate::logic::{Random, Symbol};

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
    pub random: Random,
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
}
