//! The commands: each reads its arguments and gives an action.

pub mod asking;
pub mod check;
pub mod diagnosing;
pub mod files;
pub mod habits;
pub mod help;
pub mod import;
pub mod knowledge;
pub mod proofs;
pub mod semantics;
pub mod setting;
pub mod stepping;
pub mod table;
pub mod tracing;
pub mod whynot;

pub use semantics::SemanticsState;
