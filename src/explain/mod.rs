//! Why a query fails, what must be assumed for it to hold, and how likely it is to.

pub mod abduction;
pub mod probability;
pub mod whynot;
mod workspace;

pub use workspace::Workspace;
