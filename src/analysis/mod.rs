//! What can be known of a program without running it.

pub mod calls;
mod chance;
mod dependencies;
pub mod index;
mod linear;
pub mod lint;
mod locals;
pub mod near;
pub mod program;
mod purity;
mod ranging;
mod universe;

pub use chance::Chances;
pub use dependencies::{Cycle, Dependencies};
pub use linear::is_linear;
pub use locals::Locals;
pub use near::{near_constant, near_predicates};
pub use program::ProgramAnalysis;
pub use purity::{Impurity, Procedural};

pub use ranging::spare_constants;
pub use universe::Universe;

use crate::logic::{Term, Terms};

/// Whether `test` holds of one of `roots`, or of a term inside one.
pub fn any_subterm(terms: &Terms, roots: &[Term], test: impl Fn(Term) -> bool) -> bool {
    let mut found = false;
    terms.walk(roots, |term| {
        found |= test(term);
        !found
    });
    found
}
