//! The predicates that are decided by computing, not by clauses.

mod decide;

pub use decide::{Decision, decide};
