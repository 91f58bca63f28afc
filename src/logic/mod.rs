//! Symbols, terms, clauses, substitutions, unification and arithmetic.

pub mod arithmetic;
mod clause;
mod literal;
mod number;
mod order;
mod store;
mod substitution;
pub mod symbol;
mod term;
mod unify;

pub use clause::{Clause, Query};
pub use literal::{Builtin, Comparison, Literal, conjuncts, disjuncts};
pub use number::{MAX_DIGITS, Number};
pub use store::{Terms, View};
pub use substitution::Substitution;
pub use symbol::Symbol;
pub use term::{Functor, Term, Variable};
pub use unify::{Mismatch, UnifyStep};
