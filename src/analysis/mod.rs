//! What can be known of a program without running it.

mod dependencies;
pub mod index;
pub mod lint;
mod locals;
pub mod near;
pub mod program;

pub use dependencies::{Cycle, Dependencies};
pub use locals::Locals;
pub use near::near_predicates;
pub use program::{ProgramAnalysis, SideEffect};
