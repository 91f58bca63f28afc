//! What built-ins keep between calls. It changes nothing outside, so a search on a copy of it has no effects.

use super::Debugging;
use super::globals::Globals;
use super::io::{Input, Output, Streams};
use crate::host::{Budget, Clock};
use crate::logic::Random;

#[derive(Clone, Default)]
pub struct Runtime {
    pub output: Output,
    pub input: Input,
    pub streams: Streams,
    /// The values of `nb_setval/2`.
    pub globals: Globals,
    /// Whether a program has set the flag `unknown` to `error`, so that a predicate with no clauses is not just false.
    pub unknown_is_error: bool,
    pub constraints: super::clpfd::Workspace,
    pub random: Random,
    pub clock: Clock,
    /// Whether the time or the work so far has been read, which would be different in another run.
    pub has_read_clock: bool,
    pub debugging: Debugging,
    /// The bytes that were left under the memory limit when it was last looked at.
    pub room: u64,
    /// That of the search, for a built-in that takes long.
    pub budget: Budget,
}

impl Runtime {
    pub(super) fn seconds(&mut self) -> f64 {
        self.has_read_clock = true;
        (self.clock.0)().as_secs_f64()
    }
}
