//! Why not, diagnosis, likely mistakes, and checking a written derivation.

mod builtin;
mod index;
pub mod lint;
mod near;

pub use near::near_predicates;
