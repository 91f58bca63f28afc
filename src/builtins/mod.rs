//! The predicates that are decided by computing, not by clauses. To add one, add a row to `table.rs`.

mod decide;
mod kind;
mod literal;
pub mod prolog;
mod table;

pub use decide::{Decision, decide};
pub use kind::{Builtin, Comparison, TypeTest};
pub use literal::Literal;
pub use table::{BUILTINS, Row};
