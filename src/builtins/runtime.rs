//! What built-ins keep between calls. It reaches nothing outside, so a copy of it is a sandbox.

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
    /// The state of the random number generator. Any value may be a seed.
    pub random: u64,
    pub clock: Clock,
    /// The bytes that were left under the memory limit when it was last looked at.
    pub room: u64,
    /// The resolution steps made until then.
    pub inferences: u64,
}
