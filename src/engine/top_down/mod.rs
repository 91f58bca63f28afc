//! The top-down procedure: SLD resolution, on one [`Machine`] in the line of Warren's.
//!
//! Clauses are compiled when first called, and `emulator` runs the code. So are the [skeletons](meta_call) of most goals
//! that are only known at run time. The other such goals, and every goal of a search that is watched or bounded, stand
//! in a list on the heap, which `interpreter` resolves one step at a time. Both work on the same heap, frames and choice
//! points, and each can call the other.
//!
//! With [`Dialect::Logic`] it departs from the textbook in three ways: a goal that cannot be decided yet waits for
//! its variable; a goal of constants that repeats its own ancestor is pruned; and a goal that can never be decided
//! taints its branch, which then goes on, since a later failure still makes it a plain `no`.

mod ancestors;
mod arithmetic;
mod atoms;
mod call;
mod call_site;
mod catching;
mod chains;
mod clause_cache;
mod clause_source;
mod clauses;
mod collect;
mod commit;
mod compile;
mod control;
mod database;
mod debugger;
mod decide;
mod deepening;
mod emulator;
mod exceptions;
mod goal;
mod inspect;
mod instruction;
mod interpreter;
mod machine;
mod matching;
mod meta_call;
mod modules;
mod negative_loops;
mod ports;
mod program;
mod propagation;
mod pruning;
mod record;
mod repetition;
mod resolve;
mod sampling;
mod selected;
mod selection;
mod settled;
mod setup;
mod shallow;
mod stacks;
mod subsidiary;
mod tabling;
#[cfg(test)]
mod tests;
mod waiting;
mod world;

pub use clause_cache::ClauseCache;
pub use debugger::{Debugger, Steering};
pub use deepening::Deepening;
pub use inspect::{Choosable, Snapshot, renamed};
pub use machine::{Dialect, Failure, Machine, Move, Remark, Request, Yield};
pub use ports::{Boxes, Passage, PortEvent};
pub use selected::GoalKind;
pub use setup::{Execution, Recursion, Role, Setup};
pub use waiting::Residue;
pub use world::{World, match_world};
