//! What can be known of a program without running it.

pub mod index;
pub mod lint;
mod locals;
pub mod near;
pub mod program;

pub use locals::Locals;
pub use near::near_predicates;
pub use program::{ProgramAnalysis, is_effect};
