//! Why not, diagnosis, likely mistakes, and checking a written derivation.

mod builtin;
pub mod grade;
mod index;
pub mod lint;
mod near;

pub use near::near_predicates;
