//! The bottom-up procedure: the set C of consequences grows until nothing can be added.
//!
//! A query is compiled to a [`Network`] of relations and join rules, which an evaluation runs semi-naively.
//! Where the model is finite, the network is the session's own and outlasts the query. Propositional clauses
//! take a shorter way, by [`Counters`]. A trace needs the textbook's order, and has [`Consequences`] for it.

mod compile;
mod consequences;
mod counters;
mod evaluation;
mod join;
mod network;
mod pairs;
mod plan;
mod rule;
mod run;
mod storage;
pub mod tuning;
mod wave;
mod well_founded;
mod witness;

pub use consequences::{Consequences, Instance, Obstacle};
pub use counters::Counters;
pub use evaluation::{Pause, Ranging};
pub use network::{Extent, Network};
pub use run::{Run, instances, prove};
pub use storage::Relation;
pub use well_founded::WellFoundedModel;
