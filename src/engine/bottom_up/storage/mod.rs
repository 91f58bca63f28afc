//! Relations as flat rows, with the sets and indexes that make them quick to search.

mod index;
mod relation;
mod term_map;
mod term_set;

pub use index::Index;
pub use relation::{Lookup, Relation};
pub use term_set::TermSet;
