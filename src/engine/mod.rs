//! The proof procedures: bottom-up, top-down, the choice between them, and their limits.

pub mod bottom_up;
mod context;
mod derivation;
mod ending;
mod formula;
mod options;
mod portfolio;
mod proof;
#[cfg(test)]
pub mod properties;
pub mod top_down;

pub use context::{Context, Declined, Halt, Inquiry, Memo, Need, Testimony, note_doubt};
pub use derivation::Derivation;
pub use ending::{Doubt, EngineError};
pub use options::{Engine, Options, SearchOrder, Selection};
pub use portfolio::{Hindrance, Method, Pulled, Search, Solution, solve};
pub use proof::{Proof, Warrant};

/// The constant that variables range over where a program has none.
pub const INVENTED_CONSTANT: &str = "c";
