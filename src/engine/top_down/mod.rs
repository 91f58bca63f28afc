//! The top-down procedure: SLD resolution on answer clauses.
//!
//! One [`Machine`] serves every use. It keeps the answer clause as a linked list of goals over a heap of
//! cells, makes one move at a time, and cuts its stacks back when it returns to a choice. It departs from
//! the textbook in three ways: a goal that cannot be decided yet waits for its variable; a goal of
//! constants that repeats its own ancestor is pruned; and a goal that can never be decided taints its
//! branch, which then goes on, since a later failure still makes it a plain `no`.

mod ancestors;
mod builtins;
mod code;
mod deepening;
mod heap;
mod inspect;
mod machine;
mod negation;
mod procedure;
mod record;
mod resolve;
mod sprint;
mod stacks;
mod switch;
mod waiting;
mod world;

pub use deepening::Deepening;
pub use inspect::{Choosable, Snapshot, renamed};
pub use machine::{Failure, Machine, Move, Setup, Yield};
pub use procedure::Program;
pub use world::{World, match_world};
