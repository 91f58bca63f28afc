//! Numbered clauses, declarations, their history, and what depends on what.

mod base;
mod declaration;
mod dependencies;
mod history;
mod predicate;
mod tracker;

pub use base::{ClauseId, ClauseNumber, KnowledgeBase, Origin};
pub use declaration::{Askability, Declaration, DeclarationId, Reply};
pub use dependencies::{Cycle, Dependencies, Polarity};
pub use predicate::{Predicate, PredicateId};
pub use tracker::Tracker;
