//! The predicates that ponens has of itself: one table, whose rows stand beside their functions or clauses.

mod body_size;
mod call;
pub mod clpfd;
mod control;
mod debugging;
mod decide;
mod evaluate;
mod exception;
mod globals;
pub mod io;
mod kind;
pub mod library;
mod lists;
mod literal;
mod logical;
mod numbers;
mod operators;
pub mod prolog;
mod role;
mod runtime;
mod state;
mod table;
mod terms;
#[cfg(test)]
mod tests;
mod text;

pub use call::{Call, Function};
pub use control::{Control, Operation};
pub use debugging::{DebugMode, Debugging, Port, Report, Switch};
pub use decide::{Decision, decide};
pub use evaluate::is_changing_function;
pub use exception::Exception;
pub use io::{Direction, Edit, FileChange, StreamId, Streams, letter_name};
pub use kind::{Builtin, Comparison, TypeTest};
pub use literal::Literal;
pub use logical::is_dif;
pub use role::Role;
pub(crate) use role::row_of;
pub use runtime::Runtime;
pub use table::{BUILTINS, Kind};

/// A row of the table that every engine can decide.
pub type Row = table::Row<Builtin>;
