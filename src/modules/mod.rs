//! Modules, as a linking of names. Nothing after this layer sees more than flat predicates.
//!
//! A predicate that `user` defines or imports has its plain name. Any other has a symbol of its own, which is written
//! `m:name` and which no text reads as. Each time that the knowledge base has changed, [`link()`] gives every goal that is
//! written in a clause its flat name. What is known only at run time stays qualified, as in `call(m:Goal)`, and the
//! machine resolves that with the same [`Resolver`].

mod interface;
mod link;
mod names;
mod resolve;
mod source;

pub use interface::{ImportList, Item, declarations, items};
pub use link::link;
pub use names::{Lookup, Names, is_library_module, library_group};
pub use resolve::{Resolver, Stage, Store, unqualified};
pub use source::{Scope, header};
