//! Definite clause logic: tell clauses, ask questions, and see every step.
//!
//! ```
//! use ponens::{Reasoner, Verdict};
//!
//! let mut reasoner = Reasoner::new();
//! reasoner.tell("road(a, b). road(b, c). trip(X, Z) <- road(X, Y) & road(Y, Z).")?;
//! assert_eq!(reasoner.ask("trip(c, a)")?.verdict(), Verdict::No);
//!
//! let answers: Vec<_> = reasoner.ask("trip(a, Town)")?.collect::<Result<_, _>>()?;
//! assert_eq!(answers[0].get("Town"), Some("c"));
//!
//! let last = reasoner.top_down("trip(a, Town)")?.last().unwrap();
//! assert_eq!((last.index, last.derived.as_str()), (3, "yes(c) <-"));
//!
//! let atoms: Vec<String> = reasoner.bottom_up()?.map(|step| step.derived).collect();
//! assert_eq!(atoms, ["road(a, b)", "road(b, c)", "trip(a, c)"]);
//! # Ok::<(), ponens::Error>(())
//! ```

// Without a host such as the terminal, nothing calls the code that renders, replays or keeps a session.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
mod api;
mod builtins;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod commands;
mod engine;
mod exercises;
mod explain;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
mod host;
mod kb;
mod logic;
#[cfg(feature = "marking")]
mod marking;
mod modules;
mod outcome;
mod render;
mod semantics;
mod session;
mod syntax;
mod trace;
mod translate;
#[cfg(feature = "web")]
mod web;

pub use api::{Answer, Answers, Error, Reasoner, Step};
pub use outcome::Verdict;

/// The same `cases` on every run of a property test. `PROPTEST_CASES` asks for more.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|text| text.parse().ok()).unwrap_or(cases);
    Config { cases, rng_seed: RngSeed::Fixed(384), failure_persistence: None, ..Config::default() }
}
