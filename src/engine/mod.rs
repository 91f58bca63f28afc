//! The proof procedures: bottom-up, top-down, the choice between them, and their limits.

mod ending;
mod limits;
mod options;
mod proof;

pub use ending::{Doubt, EngineError};
pub use limits::{Budget, Limits, Progress, Stop, Watch};
pub use options::{Engine, Options, SearchOrder, Selection};
pub use proof::{Inference, Proof, Warrant};
