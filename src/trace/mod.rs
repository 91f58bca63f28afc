//! The engines' work as outcomes: traces, trees, derivations and proofs.

mod backtrace;
mod bottom_up;
mod derivation;
mod domains;
mod environment;
mod failures;
mod gamma;
mod ports;
mod proof;
#[cfg(test)]
mod properties;
mod search_order;
mod stepping;
mod tracer;
mod tree;

pub use backtrace::{backtrace, callers};
pub use bottom_up::trace_bottom_up;
pub use derivation::{derivation_of, mirror_of};
pub use domains::{draw_labelling, trace_domains};
pub use environment::{Effects, Environment, Extent};
pub use failures::{Commitment, FailedCall, failures};
pub use ports::{port_step, trace_ports};
pub use proof::{drawn_levels, proof_tree};
pub use search_order::{trace_by_engine, trace_top_down};
#[cfg(feature = "web")]
pub use stepping::SteppingState;
pub use stepping::{StepCommand, Stepping, step_bottom_up, step_top_down};
pub use tracer::is_procedural;
pub use tree::{draw_tree, search_tree};
