//! What clauses mean: interpretations, models and logical consequence. Nothing here uses a proof engine.

mod builtins;
pub mod compilation;
mod completion;
pub mod first_order;
mod formula;
mod grounding;
mod instances;
mod interpretation;
mod minimal;
mod propagation;
mod theory;

pub use builtins::{compute, is_computed};
pub use completion::{Indicator, completed_predicates, completion};
pub use formula::{Formula, Signed};
pub use grounding::{ground_instances, power, tuples};
pub use instances::{Instance, Instances, Scope};
pub use interpretation::Interpretation;
pub use theory::{Obstacle, ObstacleKind, Premise, Theory, replies_as_facts, universe};
