//! Why not, diagnosis, likely mistakes, and checking a written derivation.

pub mod abduction;
mod builtin;
pub mod grade;
mod index;
pub mod lint;
mod near;
pub mod whynot;
mod workspace;

pub use near::near_predicates;
pub use workspace::Workspace;
