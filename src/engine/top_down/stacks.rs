//! What the machine keeps on its stacks: goals, and the choices that it can return to.

use super::builtins::Branches;
use super::code::SiteId;
use super::heap::Cell;
use super::procedure::Cursor;
use super::switch::Candidates;
use crate::engine::{EngineError, Incompleteness};

pub type GoalId = u32;

#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub cell: Cell,
    pub next: GoalId,
    /// The goal whose resolution brought this one in.
    pub parent: GoalId,
    pub site: SiteId,
    pub depth: u32,
    /// The nearest entry in the machine's ancestors.
    pub ancestor: u32,
}

/// The answer clause, and where it stands.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub goal: GoalId,
    /// How many goals wait.
    pub waiting: u32,
    /// The number of steps that led here.
    pub length: u32,
    /// The flaw that keeps this branch from being a proof.
    pub taint: u32,
    /// The choice that began the present subsidiary search.
    pub negation: u32,
}

/// The heights to which the stacks are cut back.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub cells: u32,
    pub trail: u32,
    pub goals: u32,
    pub watchers: u32,
    pub ancestors: u32,
    pub records: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub state: State,
    pub sizes: Sizes,
    pub alternative: Alternative,
}

/// What is left to try for a goal.
#[derive(Clone, Copy)]
pub(super) enum Alternative {
    Clauses {
        cursor: Cursor,
        ancestor: u32,
    },
    /// The same, as the quick loop leaves it.
    Few {
        untried: Candidates,
    },
    /// Candidates or branches in an order that the user chose.
    Listed {
        list: u32,
        next: u32,
        ancestor: u32,
    },
    /// Atoms that are known to hold.
    Atoms {
        table: u32,
        next: u32,
    },
    Branch(Branches),
    /// The subsidiary search is over. With a flaw, it has not shown that there is no proof.
    Negation {
        flaw: u32,
    },
}

#[derive(Clone)]
pub(super) enum Flaw {
    Incompleteness(Incompleteness),
    /// Raised only if the rest of the branch succeeds, so that the order of a body does not matter.
    Error(EngineError),
    /// Cut by this round of iterative deepening.
    Bound,
}
