//! The operators in force.

#[derive(Clone, Default)]
pub struct Operators {}
