//! Numbered clauses, declarations, and their history.

mod base;
mod choices;
mod declaration;
mod directive;
mod history;
mod library;
#[cfg(any(test, feature = "web"))]
mod lifting;
mod lookup;
mod modules;
mod predicate;
mod prepending;
mod tracker;

pub use base::{ClauseId, ClauseNumber, KnowledgeBase, Origin, Position};
pub use declaration::{Askability, Declaration, DeclarationId, LeftOut, Property, Reply};
pub use directive::predicate_declarations;
pub use library::{Definitions, Library, Versions};
pub use modules::{Interface, Module, Modules, Qualified};
pub use predicate::{Predicate, PredicateId};
pub use tracker::{Difference, Extent, Tracker};
