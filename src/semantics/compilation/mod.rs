//! Knowledge compilation: weighted counting over the worlds of a ground program.
//!
//! 1. [`program`] holds the ground rules, and simplifies them with the evidence.
//! 2. [`order`] chooses the order of the choices, on which the size of everything after it depends.
//! 3. [`cycles`] rewrites recursive rules as rules without recursion.
//! 4. [`compiler`] builds, for each query, a binary decision [`diagram`] of the worlds in which it holds.
//! 5. [`semiring`] evaluates the diagrams, for a probability or for a number of models.
//!
//! The likeliest explanations of a query are the prime [`implicants`] of its diagram.

mod compiler;
mod composition;
mod cycles;
mod diagram;
mod implicants;
mod order;
mod program;
mod semiring;

pub use compiler::Compiled;
pub use diagram::Bdd;
pub use program::{Body, Definition, GroundProgram, Outcome};
pub use semiring::{Dyadic, Probability, Semiring};

use crate::host::{Cutoff, Stop};

/// A spent allowance counts as the time limit.
fn as_stop(cutoff: Cutoff) -> Stop {
    if let Cutoff::Stopped(stop) = cutoff { stop } else { Stop::Time }
}
