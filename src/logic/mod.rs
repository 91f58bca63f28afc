//! Symbols, terms, clauses, substitutions, unification and arithmetic.

pub mod arithmetic;
mod body;
mod choice;
mod clause;
pub mod heap;
pub mod image;
mod number;
mod operators;
mod order;
mod random;
mod store;
mod substitution;
pub mod symbol;
mod term;
mod traversal;
mod unify;

pub use body::{
    Connective, MOST_BODY_PARTS, Polarity, body_parts, conjuncts, disjuncts, each_leaf, is_conditional,
    is_control, walk_body,
};
pub use choice::{Alternative, Choice, Spelling, WeightError};
pub use clause::{Clause, Query};
pub use number::{MAX_DIGITS, Number};
#[allow(unused_imports)]
pub use operators::{
    Defaults, DoubleQuotes, Fixity, NotationChange, Operator, OperatorError, Operators, Provenance, Roles,
    Specifier,
};
pub use random::Random;
#[cfg(test)]
pub use store::BuiltinEntry;
pub use store::{StoreImage, TermKind, Terms, View};
pub use substitution::Substitution;
pub use symbol::Symbol;
pub use term::{Functor, Term, Variable};
pub use traversal::{Fold, preorder};
pub use unify::{Mismatch, UnifyStep};
