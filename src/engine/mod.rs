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
mod runner;
pub mod top_down;

pub use context::{
    Abort, Context, Declined, EngineCache, Need, UserAnswer, UserQuestion, note_incompleteness,
};
pub use derivation::Derivation;
pub use ending::{ChoiceError, EngineError, Incompleteness};
pub use options::{DebuggerUse, Engine, Options, SearchOrder, Selection};
use portfolio::instances;
pub use portfolio::{BottomUpObstacle, Method, Pulled, Search, Solution, prolog_setup, solve, solve_in_time};
pub use proof::{Justification, Proof};

/// A proof, unless none was found.
type ProofResult = Result<Option<Proof>, Abort>;
