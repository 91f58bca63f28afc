//! The knowledge base as a program for another system.
//!
//! Both translations begin from the same `rules`. Whatever would not keep its meaning is refused by name.

mod clingo;
mod names;
mod prolog;
mod rules;
mod writer;

pub use clingo::clingo;
pub use prolog::prolog;
