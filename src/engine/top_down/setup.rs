//! The choices that are fixed when a machine is made.

use std::rc::Rc;

use super::machine::Dialect;
use super::world::World;
use crate::analysis::ProgramAnalysis;
use crate::engine::Selection;

#[derive(Clone, Default)]
pub struct Setup {
    pub dialect: Dialect,
    pub select: Selection,
    pub execution: Execution,
    pub recursion: Recursion,
    /// Whether `:- table` is passed over.
    pub ignores_tables: bool,
    pub role: Role,
    /// Whether the library's clauses are steps too. Otherwise each of its goals is one step.
    pub opens_library: bool,
    /// Whether it is so for those that call goals of the user's, such as `findall/3`.
    pub opens_meta_calls: bool,
    /// Goals deeper than this are one step each.
    pub levels: Option<u32>,
    pub analysis: Option<Rc<ProgramAnalysis>>,
    /// Where given, an atom is true if it is in here, and no clause is used.
    pub world: Option<Rc<World>>,
}

/// How clauses are run. Each way is slower than the one before it, and shows more.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Execution {
    #[default]
    Compiled,
    /// Each move is one step of resolution.
    Stepwise,
    /// The steps are also kept, for a proof.
    Recorded,
}

/// How the goals of recursive predicates are solved.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Recursion {
    #[default]
    Resolved,
    /// Datalog goals go to the bottom-up engine. In Prolog, only those that would never end do.
    Delegated,
    Tabled,
}

/// What the search is run for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Answering,
    /// It also samples its calls, so that a portfolio can see whether it repeats them.
    Competing,
    /// It is only inspected, so its output is discarded.
    DryRun,
    /// A dry run in which assumables may be assumed. Nothing here checks them for consistency.
    Tracing,
}
