//! The engines' work as outcomes: traces, trees, derivations and proofs.

mod bottom_up;
mod derivation;
mod proof;
#[cfg(test)]
mod properties;
mod search_order;
mod stepping;
mod tracer;
mod tree;

pub use stepping::{Order, Stepping};
