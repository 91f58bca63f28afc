//! Finite first-order interpretations ⟨D, φ, π⟩, and the value of an expression in one.

mod expression;
mod file;
mod structure;

pub use expression::{Expression, Operation, Undefined, Value};
pub use structure::{Individual, Structure};
