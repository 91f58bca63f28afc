//! Abduction: the minimal sets of atoms from which a query would follow.
//!
//! Explanations, conflicts and the facts that `:whynot` finds missing are all found in the same three steps.
//!
//! 1. [`tabling`] resolves the query top-down, and records all its proofs in a propositional [`network`].
//!    That is polynomial on Datalog, and the only step that meets variables or asks questions.
//! 2. [`labels`] carries sets of hypotheses through the network, smallest first, and prunes each one that
//!    includes another or a conflict.
//! 3. [`consistency`] tests what labels cannot: the negations that depend on the assumptions.
//!
//! Diagnoses are the [`hitting`] sets of the conflicts.
//!
//! Probabilities share the first step. There the hypotheses are the outcomes of [`chance`], and the network is read as a
//! ground program by [`grounding`].

mod abducibles;
mod chance;
mod consistency;
mod diagnoses;
mod explanations;
mod goal;
mod grounding;
mod hitting;
mod labels;
mod network;
mod oracle;
mod selection;
mod set;
mod tabling;

pub use abducibles::{WITNESS, has_witness};
pub use chance::ChoiceInstance;
pub use diagnoses::diagnoses;
pub use explanations::{Explanation, Findings, Purpose, Shortfall, abduce};
pub use grounding::{Event, Grounder, Grounding};
pub use oracle::Dialogue;

use crate::engine::{EngineError, UserQuestion};
use crate::host::Stop;

/// How many sets are given where there are too many to give all.
const SAMPLE: usize = 100;

/// What may be assumed.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum AbducibleKind {
    #[default]
    Assumables,
    /// The atoms that match no clause.
    MissingFacts,
    /// The outcomes of probabilistic choices.
    Outcomes,
}

/// Bounds on the work, past which only the smallest sets are given.
#[derive(Clone, Copy)]
pub struct AbductionLimits {
    /// How many sets one goal keeps.
    width: usize,
    /// How many operations on sets are made, once some set has been found.
    operations: Option<usize>,
    /// A search that may be endless stops once it has made `least_steps` and has found `enough` sets.
    least_steps: usize,
    enough: usize,
    /// Whether the time limit applies even to work that is sure to end.
    is_timed: bool,
}

impl AbductionLimits {
    /// For hints, which must come without a noticeable wait.
    pub const QUICK: Self =
        Self { width: 1000, operations: Some(20_000_000), least_steps: 300_000, enough: 1, is_timed: false };
    pub const USUAL: Self = Self { width: 10_000, operations: Some(100_000_000), ..Self::QUICK };
    /// Only the limits of time and memory apply.
    pub const ALL: Self = Self {
        width: usize::MAX,
        operations: None,
        least_steps: usize::MAX,
        enough: usize::MAX,
        is_timed: false,
    };

    fn quick(self) -> Self {
        Self { width: Self::QUICK.width, operations: Self::QUICK.operations, ..self }
    }

    pub fn timed(self) -> Self {
        Self { is_timed: true, ..self }
    }

    /// The same, but an endless search goes on until it has `count` sets.
    pub fn wanting(self, count: usize) -> Self {
        Self { enough: count, ..self }
    }

    pub fn widened(self, width: usize) -> Self {
        Self { width: self.width.max(width), ..self }
    }
}

/// Why the work cannot go on.
#[derive(Debug, derive_more::From)]
pub enum Interruption {
    /// It needs a reply. Once that is recorded or declined, the work can be done again.
    Ask(UserQuestion),
    Error(EngineError),
    Stop(Stop),
}
