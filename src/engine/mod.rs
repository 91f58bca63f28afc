//! The proof procedures: bottom-up, top-down, the choice between them, and their limits.

pub mod bottom_up;
mod context;
mod derivation;
mod ending;
mod formula;
mod limits;
mod locals;
mod options;
mod proof;
mod search;
pub mod sld;
mod survey;

pub use context::{Context, Declined, Halt, Inquiry, Memo, Need, Testimony, note_doubt};
pub use derivation::Derivation;
pub use ending::{Doubt, EngineError};
pub use limits::{Budget, Limits, Progress, Stop, Watch};
pub use locals::Locals;
pub use options::{Engine, Options, SearchOrder, Selection};
pub use proof::{Proof, Warrant};
pub use search::{Hindrance, Method, Pulled, Search, Solution, solve};
pub use survey::{Survey, is_effect};

/// The constant that variables range over where a program has none.
pub const INVENTED_CONSTANT: &str = "c";
