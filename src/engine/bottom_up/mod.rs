//! The bottom-up procedure: the set C of consequences grows until nothing can be added.
//!
//! A query is compiled to a [`Network`] of relations and join rules, which is evaluated semi-naively. If the model is
//! finite, the network is kept for later queries. Propositional clauses use Dowling and Gallier's linear-time
//! algorithm, in [`Counters`]. Traces use [`Consequences`], which follows the textbook's order.

mod compile;
mod consequences;
mod counters;
mod delta_batch;
mod evaluation;
mod join;
mod network;
mod pairs;
mod plan;
mod rule;
mod run;
mod storage;
pub mod tuning;
mod well_founded;
mod witness;

pub use consequences::{Consequences, Instance, Obstacle, may_lack_consequences};
pub use counters::Counters;
pub use evaluation::Ranging;
pub use network::{Extent, Network};
pub use run::{Run, Storage};
pub use storage::Relation;
pub use well_founded::WellFoundedModel;
